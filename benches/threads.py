#!/usr/bin/env python3
"""Compare one thread with two, as medians of three seeds, and project the gain from more.

Without --proof, one thread has 8 s and two have 5 s, and the sizes are compared. With it, the
times until the run ends with a proof are.
"""
import argparse
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import median

# The stages that run on the leading thread. The kernel is shared only among components, so all of
# it counts as serial.
SERIAL = {"start", "greedy", "prune", "swap", "packing", "kernel", "exchange"}


@dataclass
class Run:
    size: int
    seconds: float
    optimal: bool
    megabytes: float
    serial_share: float


def solve(command: list[str]) -> Run:
    with subprocess.Popen([*command, "-q", "-o", os.devnull, "--report", "-"], stdout=subprocess.PIPE) as process:
        assert process.stdout
        report = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    serial = sum(stage["work"] for stage in report["stages"] if stage["name"] in SERIAL)
    return Run(report["size"], report["seconds"], report["optimal"], usage.ru_maxrss / 1024, serial / report["work"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--proof", action="store_true")
    parser.add_argument("--exact", action="store_true", help="pass --exact")
    parser.add_argument("--domset", default="target/release/domset")
    args = parser.parse_args()
    print("graph\tone\ttwo\tMB, one\tMB, two\tserial\tmost with 16\tmost with 64")
    for graph in args.graphs:
        runs: dict[int, list[Run]] = {1: [], 2: []}
        for seed in range(3):
            for threads, seconds in (1, 8), (2, 5):
                options = ["-s", str(seed), "-j", str(threads), "-t", str(120 if args.proof else seconds)]
                runs[threads].append(solve([args.domset, str(graph), *options, *["--exact"] * args.exact]))
        if args.proof:
            results = [f"{median(run.seconds if run.optimal else float('inf') for run in side):.2f}" for side in runs.values()]
        else:
            results = [str(median(run.size for run in side)) for side in runs.values()]
        memory = [f"{median(run.megabytes for run in side):.0f}" for side in runs.values()]
        serial = median(run.serial_share for run in runs[2])
        most = [f"{1 / (serial + (1 - serial) / threads):.1f}" for threads in (16, 64)]
        print(graph.name, *results, *memory, f"{serial:.1%}", *most, sep="\t", flush=True)


if __name__ == "__main__":
    main()
