#!/usr/bin/env python3
"""Tells what each engine and prover is worth: runs each case with all methods, and then without each that has run.

The binary must be built with `--features ablation`. Runs have a work limit and are paired by seed, so they repeat
exactly, and other load on the machine changes nothing. Each figure is a mean over the seeds of what is lost without the
method, so a positive one speaks for it: percent of the value and of the bound, proofs, and the factor on the work of
the proofs that remain.
"""

import argparse
import csv
import json
import os
import random
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from speed import FAMILIES

# These stages are outside the driver, or the only engine of their question.
FIXED = {"read", "start", "greedy", "prune", "swap", "tiny", "kernel", "packing", "join", "median", "exchange"}
FIXED |= {"tree", "columns", "descent"}


@dataclass
class Case:
    family: str
    folder: Path
    arguments: list[str]


@dataclass
class Run:
    """`value` is the cost, the radius or the weight that is missed, so less is better, and `bound` is below it."""

    value: float
    bound: float
    work: int
    shares: dict[str, float]

    @property
    def is_proved(self) -> bool:
        return self.value == self.bound


def run(binary: Path, case: Case, work: float, seed: int, without: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        options = ["--work-limit", str(int(work)), "--seed", str(seed), "--quiet", "--report", str(report)]
        environment = os.environ | {"DOMSET_WITHOUT": without}
        command = [str(binary), *case.arguments, *options]
        ended = subprocess.run(command, cwd=case.folder, env=environment, capture_output=True, text=True, check=False)
        if not report.exists():
            raise SystemExit(ended.stderr)
        fields = json.loads(report.read_text())
    if fields["radius"] is not None:
        value, bound = fields["radius"], fields["radius_bound"]
    elif "--budget" in case.arguments:
        value, bound = (fields["total_weight"] - fields[name] for name in ("covered", "covered_bound"))
    else:
        value, bound = fields["cost"], fields["cost_bound"]
    shares = {stage["name"]: stage["work"] / max(fields["work"], 1) for stage in fields["stages"]}
    return Run(value, bound, fields["work"], shares)


def losses(pairs: list[tuple[Run, Run]]) -> list[str]:
    """Each pair has a run with the method, and one without."""
    value = statistics.mean(100 * (without.value - own.value) / (own.value or 1) for own, without in pairs)
    bound = statistics.mean(100 * (own.bound - without.bound) / (own.value or 1) for own, without in pairs)
    proofs = sum(own.is_proved - without.is_proved for own, without in pairs)
    factors = [without.work / own.work for own, without in pairs if own.is_proved and without.is_proved]
    factor = f"{statistics.geometric_mean(factors):.2f}" if factors else ""
    return [f"{value:+.4f}", f"{bound:+.4f}", f"{proofs:+}", factor]


def rows(case: Case, work: float, args: argparse.Namespace, pool: Executor) -> Iterator[list[str]]:
    def runs(without: str) -> list[Run]:
        return list(pool.map(lambda seed: run(args.binary.resolve(), case, work, seed, without), args.seeds))

    with_all = runs("")
    for method in sorted({name for own in with_all for name in own.shares} - FIXED):
        share = statistics.mean(own.shares.get(method, 0) for own in with_all)
        if share >= args.least_share and (not args.methods or method in args.methods):
            pairs = list(zip(with_all, runs(method), strict=True))
            yield [case.family, f"{work:g}", method, f"{100 * share:.1f}", *losses(pairs)]


def generated_cases(folder: Path) -> Iterator[Case]:
    for family, (generate, question) in FAMILIES.items():
        (folder / family).write_text(generate(random.Random(0)))
        yield Case(family, folder, [family, *question.split()])


def listed_cases(table: Path) -> Iterator[Case]:
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        yield Case(row["family"], table.parent, shlex.split(row["arguments"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--cases", type=Path, help="a table with the columns family and arguments; else generated ones")
    parser.add_argument("--work", type=float, nargs="+", default=[5e8, 5e9], help="in units of about a nanosecond")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--methods", nargs="+", help="only these")
    parser.add_argument("--least-share", type=float, default=0.005, help="skip a method with less of the work")
    parser.add_argument("--jobs", type=int, default=1, help="seeds side by side")
    args = parser.parse_args()
    print("family", "work", "method", "share %", "value %", "bound %", "proofs", "work factor", sep="\t")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(args.jobs) as pool:
        for case in listed_cases(args.cases) if args.cases else generated_cases(Path(folder)):
            for work in args.work:
                for row in rows(case, work, args, pool):
                    print(*row, sep="\t", flush=True)


if __name__ == "__main__":
    main()
