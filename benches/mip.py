#!/usr/bin/env python3
"""domset beside the MIP solver HiGHS (pip install highspy), each for the same time on one thread.

HiGHS gets the model of `domset export`, and only its solve is timed. Without cases, the problems are generated: towns, networks
and tables of skills, each under every question. One row a problem goes to stdout, and the counts to stderr.
"""

import argparse
import json
import math
import random
import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy
from compare import DOMSET
from highs import new_model

SIZES = (300, 800, 2000)


@dataclass
class Outcome:
    """Under a budget, both numbers are negated, so that less is always better."""

    value: float
    bound: float
    seconds: float

    def is_proved(self) -> bool:
        return self.value - self.bound < 0.5


def write_table(path: Path, titles: str, rows: list[tuple[object, ...]]) -> Path:
    path.write_text("".join(f"{line}\n" for line in [titles, *(",".join(map(str, row)) for row in rows)]))
    return path


def town(size: int, rng: random.Random, path: Path) -> str:
    """Houses along a few straight roads, of which each reaches some twenty others."""
    roads = [(rng.uniform(0, 1000), rng.uniform(0, 1000), rng.uniform(0, math.pi)) for _ in range(12)]
    rows: list[tuple[object, ...]] = []
    for house in range(size):
        x, y, angle = rng.choice(roads)
        along = rng.uniform(-400, 400)
        rows.append((f"v{house}", round(x + along * math.cos(angle) + rng.gauss(0, 50)), round(y + along * math.sin(angle) + rng.gauss(0, 50))))
    return f"{write_table(path, 'name,x,y', rows)} --coordinates plane --radius {round(2600 / math.sqrt(size))}"


def network(size: int, rng: random.Random, path: Path) -> str:
    """A ring, with two chords from each vertex. Low numbers get the most."""
    edges = {(vertex, (vertex + 1) % size) for vertex in range(size)}
    edges |= {(vertex, int(size * rng.random() ** 2)) for vertex in range(size) for _ in range(2)}
    return str(write_table(path, "source,target", [(f"v{u}", f"v{v}") for u, v in sorted(edges) if u != v]))


def skills(size: int, rng: random.Random, path: Path) -> str:
    """Each set holds 4 to 12 of a fifth as many elements."""
    pairs = [(f"v{own}", f"e{skill}") for own in range(size) for skill in rng.sample(range(size // 5), rng.randint(4, 12))]
    return str(write_table(path, "set,element", list(pairs)))


FAMILIES: list[Callable[[int, random.Random, Path], str]] = [town, network, skills]


def generated(seed: int, folder: Path) -> Iterator[tuple[str, str]]:
    """The name and the arguments of each problem."""
    rng = random.Random(seed)
    for family in FAMILIES:
        for size in SIZES:
            graph = family(size, rng, folder / "input.csv")
            costs = write_table(folder / "costs.csv", "name,cost", [(f"v{own}", rng.randint(20, 100)) for own in range(size)])
            elements = [f"e{own}" for own in range(size // 5)] if family is skills else [f"v{own}" for own in range(size)]
            weights = write_table(folder / "weights.csv", "name,weight", [(own, 1 + int(rng.expovariate(0.01))) for own in elements])
            budget = size if family is not skills else size // 5
            questions = {
                "cover": "",
                "times": f"--times {rng.randint(2, 3 if family is network else 9)} --skip-unreachable",
                "budget": f"--weights {weights} --budget {budget}",
                "share": f"--weights {weights} --cover {rng.randint(70, 95)}%",
            }
            for question, options in questions.items():
                yield f"{family.__name__}-{size} {question}", f"{graph} --costs {costs} {options}"


def with_domset(arguments: list[str], seconds: float) -> Outcome:
    command = [str(DOMSET), *arguments, "-q", "-t", str(seconds), "-o", "/dev/null", "--report", "-"]
    start = time.perf_counter()
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    spent = time.perf_counter() - start
    if "--budget" in arguments:
        return Outcome(-report["covered"], -report["covered_bound"], spent)
    return Outcome(report["cost"], report["cost_bound"], spent)


def with_highs(arguments: list[str], seconds: float, path: Path) -> Outcome:
    subprocess.run([str(DOMSET), "export", *arguments, "-q", "-o", str(path)], check=True)
    model = new_model(seconds)
    model.readModel(str(path))
    start = time.perf_counter()
    model.run()
    spent = time.perf_counter() - start
    value = round(model.getObjectiveValue(), 0)
    is_proved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Outcome(value, value if is_proved else model.getInfo().mip_dual_bound, spent)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="each is one word: a file and domset's options. Costs and weights must be whole")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    print("problem", *(f"{name}\tbound\tseconds" for name in ("domset", "HiGHS")), sep="\t")
    with tempfile.TemporaryDirectory() as scratch:
        for name, case in [(case, case) for case in args.cases] or generated(args.seed, Path(scratch)):
            ours = with_domset(shlex.split(case), args.seconds)
            theirs = with_highs(shlex.split(case), args.seconds, Path(scratch, "model.mps"))
            print(name, *(f"{abs(own.value):.0f}\t{abs(own.bound):.0f}\t{own.seconds:.2f}" for own in (ours, theirs)), sep="\t", flush=True)
            counts.update({
                "problems": 1,
                "domset is better": ours.value < theirs.value,
                "HiGHS is better": theirs.value < ours.value,
                "both prove": ours.is_proved() and theirs.is_proved(),
                "domset proves first": ours.is_proved() and theirs.is_proved() and ours.seconds < theirs.seconds,
                "only domset proves": ours.is_proved() and not theirs.is_proved(),
                "only HiGHS proves": theirs.is_proved() and not ours.is_proved(),
                "false bounds": ours.bound > theirs.value,
            })
    print("; ".join(f"{name}: {count:d}" for name, count in counts.items()), file=sys.stderr)
    return int(counts["false bounds"] > 0)


if __name__ == "__main__":
    sys.exit(main())
