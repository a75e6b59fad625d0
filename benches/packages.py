#!/usr/bin/env python3
"""The Python package beside NetworkX, OR-Tools, pycft and spopt, on tables of places at unit cost.

Needs `pip install networkx ortools pycft spopt` and the package. Each solver gets the same neighbourhoods in the
form that it takes, and is timed from there, its own model included. Every answer is checked.
"""

import argparse
import random
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from isolated import isolated
from places import neighbours, read_places

Rows = list[list[int]]
# A solver that is not done after this many times the limit is stopped.
PATIENCE = 4


def with_domset(rows: Rows, seconds: float) -> Callable[[], Any]:
    solve = import_module("domset").set_cover
    return lambda: solve(rows, time_limit=seconds).chosen


def with_networkx(rows: Rows, _: float) -> Callable[[], Any]:
    networkx = import_module("networkx")
    graph = networkx.Graph((u, v) for u, near in enumerate(rows) for v in near)
    return lambda: networkx.dominating_set(graph)


def with_ortools(rows: Rows, seconds: float) -> Callable[[], Any]:
    """Greedy and steepest descent, and then the same again and again from the best cover less a tenth of its sets."""
    tools = import_module("ortools.set_cover.python.set_cover")

    def solve() -> list[int]:
        end, model = time.monotonic() + seconds, tools.SetCoverModel()
        for near in rows:
            model.add_empty_subset(1.0)
            for element in near:
                model.add_element_to_last_subset(element)
        rng = random.Random(1)
        state, best = tools.SetCoverInvariant(model), [True] * len(rows)
        while time.monotonic() < end:
            tools.GreedySolutionGenerator(state).next_solution()
            tools.SteepestSearch(state).next_solution()
            found, level = list(state.is_selected()), tools.consistency_level.FREE_AND_UNCOVERED
            best = min(found, best, key=sum)
            for index, (is_in, is_best) in enumerate(zip(found, best, strict=True)):
                is_kept = is_best and rng.random() > 0.1
                if is_kept != is_in:
                    (state.select if is_kept else state.deselect)(index, level)
        return [index for index, is_in in enumerate(best) if is_in]

    return solve


def with_pycft(rows: Rows, seconds: float) -> Callable[[], Any]:
    solver = import_module("pycft").SetCoverSolver()

    def solve() -> Any:
        for near in rows:
            solver.add_set(near, 1.0)
        solver.solve(time_limit=seconds, verbose=0)
        return solver.get_solution()

    return solve


def with_spopt(rows: Rows, seconds: float) -> Callable[[], Any]:
    """Its LSCP, with the CBC that comes with PuLP."""
    locate, pulp, matrix = import_module("spopt.locate"), import_module("pulp"), np.full((len(rows),) * 2, 2.0)
    for place, near in enumerate(rows):
        matrix[place, near] = 0

    def solve() -> list[int]:
        model = locate.LSCP.from_cost_matrix(matrix, 1.0)
        model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds))
        return [index for index, site in enumerate(model.fac_vars) if (site.value() or 0) > 0.5]

    return solve


SOLVERS = {"domset": with_domset, "NetworkX": with_networkx, "OR-Tools": with_ortools, "pycft": with_pycft, "spopt": with_spopt}


def prepare(name: str, rows: Rows, seconds: float) -> Callable[[], str]:
    solve = SOLVERS[name](rows, seconds)

    def measure() -> str:
        start = time.perf_counter()
        chosen = list(solve())
        elapsed, is_valid = time.perf_counter() - start, len({e for index in chosen for e in rows[index]}) == len(rows)
        return f"{len(chosen) if is_valid else 'not valid'} in {elapsed:.2f} s"

    return measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE:RADIUS", help="such as towns.csv:15km")
    parser.add_argument("--seconds", type=float, default=5)
    args = parser.parse_args()
    print("case", *SOLVERS, sep="\t")
    for case in args.cases:
        path, radius = case.split(":")
        rows = [near.tolist() for near in neighbours(read_places(path), radius)]
        cells = [isolated(partial(prepare, name, rows, args.seconds), PATIENCE * args.seconds) for name in SOLVERS]
        print(case, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
