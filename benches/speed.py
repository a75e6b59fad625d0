#!/usr/bin/env python3
"""Runs two binaries on generated instances of every family, at the same work, and prints their ratios.

A ratio below 1 is a gain of the second binary. Sizes repeat exactly, so any change in them is the code's. Times vary
by some percent from run to run, and the least of the repeats counts.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

Generator = Callable[[random.Random], str]


def graph(vertices: int, edges: Iterable[tuple[int, int]]) -> str:
    lines = [f"{u + 1} {v + 1}\n" for u, v in edges if u != v]
    return f"p ds {vertices} {len(lines)}\n" + "".join(lines)


def hypergraph(vertices: int, edges: Sequence[Iterable[int]]) -> str:
    return f"p hs {vertices} {len(edges)}\n" + "".join(" ".join(str(v + 1) for v in edge) + "\n" for edge in edges)


def roads(rng: random.Random, side: int = 400) -> str:
    """A grid with gaps."""
    cells = product(range(side - 1), range(side - 1), (1, side))
    return graph(side * side, ((x * side + y, x * side + y + step) for x, y, step in cells if rng.random() < 0.7))


def small_world(rng: random.Random, count: int = 10_000) -> str:
    ring = ((u, (u + step) % count) for u in range(count) for step in (1, 2, 3))
    return graph(count, ((u, rng.randrange(count) if rng.random() < 0.5 else v) for u, v in ring))


def random_graph(vertices: int, edges: int) -> Generator:
    return lambda rng: graph(vertices, ((rng.randrange(vertices), rng.randrange(vertices)) for _ in range(edges)))


def hubs(rng: random.Random, count: int = 100_000, centres: int = 500) -> str:
    return graph(count, ((u, rng.randrange(centres)) for u in range(centres, count) for _ in range(3)))


def formula(rng: random.Random, variables: int = 2000) -> str:
    """Random 3-SAT as a hitting set: a pair for each variable, and a triple for each clause."""
    pairs = [[2 * variable, 2 * variable + 1] for variable in range(variables)]
    return hypergraph(2 * variables, pairs + [rng.sample(range(2 * variables), 3) for _ in range(9 * variables // 2)])


def random_hypergraph(vertices: int, edges: int, size: int) -> Generator:
    return lambda rng: hypergraph(vertices, [rng.sample(range(vertices), size) for _ in range(edges)])


def priced_cover(rng: random.Random, elements: int = 500, sets: int = 5000) -> str:
    """As those of OR-Library."""
    costs = " ".join(str(rng.randint(1, 100)) for _ in range(sets))
    rows = ("250\n" + " ".join(map(str, rng.sample(range(1, sets + 1), 250))) for _ in range(elements))
    return "\n".join([f"{elements} {sets}", costs, *rows, ""])


def football_pool(_: random.Random, matches: int = 7) -> str:
    places = [3**match for match in range(matches)]
    return graph(3**matches, ((word, word + step * place) for word in range(3**matches) for place in places
                              for step in range(1, 3 - word // place % 3)))


def places(count: int) -> Generator:
    rows = range(count)
    return lambda rng: "name,x,y,people\n" + "".join(
        f"p{row},{100 * rng.random():.4f},{100 * rng.random():.4f},{rng.randint(1, 999)}\n" for row in rows
    )


FAMILIES: dict[str, tuple[Generator, str]] = {
    "roads": (roads, ""),
    "small world": (small_world, ""),
    "random": (random_graph(20_000, 80_000), ""),
    "hubs": (hubs, ""),
    "formula": (formula, ""),
    "vertex cover": (random_hypergraph(3000, 12_000, 2), ""),
    "set cover": (random_hypergraph(3000, 400, 60), ""),
    "costs": (priced_cover, ""),
    "code": (football_pool, ""),
    "dense, with a proof": (random_graph(150, 2000), ""),
    "connected": (random_graph(3000, 9000), "--connected"),
    "backups": (small_world, "--times 2"),
    "places": (places(8000), "--radius 4"),
    "budget": (places(4000), "--radius 5 --budget 80 --weight-attribute people"),
    "wide radius": (places(40_000), "--radius 12"),
    "least radius": (places(3000), "--least-radius --budget 40"),
    "reading": (random_graph(400_000, 1_500_000), "--algorithm greedy"),
}


@dataclass
class Run:
    """`size` is the cost, the radius or the weight that is missed, so less is better."""

    size: float
    seconds: float
    answer: bytes


def run(binary: str, instance: Path, options: list[str]) -> Run | None:
    """None if the binary refuses the question."""
    report, start = instance.with_name("report.json"), time.monotonic()
    command = [binary, str(instance), *options, "--quiet", "--report", str(report)]
    ended = subprocess.run(command, capture_output=True, check=False)
    if ended.returncode:
        return None
    seconds, fields = time.monotonic() - start, json.loads(report.read_text())
    missed = None if fields.get("covered") is None else fields["total_weight"] - fields["covered"]
    size = next(own for own in (fields.get("radius"), missed, fields["cost"]) if own is not None)
    return Run(size, seconds, ended.stdout)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", nargs=2, metavar="BINARY", help="the old one, and the new one")
    parser.add_argument("--work", type=float, default=1.5e9, help="for each run, in units of about a nanosecond")
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0, help="of the instances and of the search")
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=FAMILIES, metavar="FAMILY")
    parser.add_argument("--same", action="store_true", help="fail unless both write the same answers, byte for byte")
    args = parser.parse_args()
    print(f"{'family':<20}{'old size':>11}{'new size':>11}{'ratio':>8}{'old s':>8}{'new s':>8}{'ratio':>7}", flush=True)
    ratios, differing = [], []
    with tempfile.TemporaryDirectory() as folder:
        for family in args.only:
            generate, question = FAMILIES[family]
            instance = Path(folder) / "instance"
            instance.write_text(generate(random.Random(args.seed)))
            options = [*question.split(), "--work-limit", str(int(args.work)), "--seed", str(args.seed)]
            # They take turns, so that a change in the machine's speed hits both.
            rounds = [[run(binary, instance, options) for binary in args.binaries] for _ in range(args.repeats)]
            old, new = (min(filter(None, runs), key=lambda own: own.seconds, default=None) for runs in zip(*rounds, strict=True))
            if old is None or new is None or old.answer != new.answer:
                differing.append(family)
            if old is None or new is None:
                print(f"{family:<20} refused by the {'new' if old else 'old'} binary", flush=True)
                continue
            size, seconds = new.size / old.size if old.size else math.nan, new.seconds / old.seconds
            print(f"{family:<20}{old.size:>11.8g}{new.size:>11.8g}{size:>8.4f}{old.seconds:>8.2f}{new.seconds:>8.2f}{seconds:>7.2f}", flush=True)
            ratios.append((size, seconds))
    if ratios:
        size, seconds = map(statistics.geometric_mean, zip(*ratios, strict=True))
        print(f"{'geometric mean':<42}{size:>8.4f}{seconds:>23.2f}")
    if args.same:
        print("other answers on: " + ", ".join(differing) if differing else "the answers are the same")
    return 1 if not ratios or (args.same and differing) else 0


if __name__ == "__main__":
    sys.exit(main())
