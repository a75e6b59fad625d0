#!/usr/bin/env python3
"""The least radius beside spopt's p-centre, on tables of places in the plane.

Needs `pip install spopt` and `cargo build --release`. Each solver is timed from the coordinates, its own model included,
and the radius of each answer is measured here.
"""

import argparse
import subprocess
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np
from isolated import isolated
from numpy.typing import NDArray
from places import read_places

BINARY = "target/release/domset"
Points = NDArray[np.float64]
# A solver that is not done after this many times the limit is stopped.
PATIENCE = 2


def distances(places: Points, sites: Points) -> Points:
    found: Points = np.linalg.norm(places[:, None] - sites[None], axis=2)
    return found


def with_domset(points: Points, count: int, seconds: float) -> tuple[list[int], bool]:
    table = "name,x,y\n" + "".join(f"p{index},{x},{y}\n" for index, (x, y) in enumerate(points.tolist()))
    command = [BINARY, "--least-radius", "--coordinates", "plane", "--budget", str(count), "-t", str(seconds), "-v"]
    ended = subprocess.run(command, input=table, capture_output=True, text=True, check=True)
    return [int(name[1:]) for name in ended.stdout.split()[1:]], ", optimal," in ended.stderr


def with_spopt(points: Points, count: int, seconds: float) -> tuple[list[int], bool]:
    """Its PCenter, with the CBC that comes with PuLP."""
    pulp = import_module("pulp")
    model = import_module("spopt.locate").PCenter.from_cost_matrix(distances(points, points), count)
    model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds))
    chosen = [index for index, site in enumerate(model.fac_vars) if (site.value() or 0) > 0.5]
    return chosen, model.problem.sol_status == pulp.LpSolutionOptimal


SOLVERS = {"domset": with_domset, "spopt": with_spopt}


def prepare(name: str, points: Points, count: int, seconds: float) -> Callable[[], str]:
    import_module("spopt.locate")

    def measure() -> str:
        start = time.perf_counter()
        chosen, is_proved = SOLVERS[name](points, count, seconds)
        elapsed = time.perf_counter() - start
        if not 0 < len(chosen) <= count:
            return "none"
        return f"{distances(points, points[chosen]).min(axis=1).max():.2f}{' proved' * is_proved} in {elapsed:.2f} s"

    return measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE:PLACES:SITES", help="a table with x and y, how many of its places, and the budget")
    parser.add_argument("--seconds", type=float, default=20)
    args = parser.parse_args()
    print("case", *SOLVERS, sep="\t")
    for case in args.cases:
        path, size, count = case.split(":")
        points = np.array([[float(row["x"]), float(row["y"])] for row in read_places(path)])
        points = points[np.linspace(0, len(points) - 1, int(size)).astype(int)]
        cells = [isolated(partial(prepare, name, points, int(count), args.seconds), PATIENCE * args.seconds) for name in SOLVERS]
        print(case, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
