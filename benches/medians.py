#!/usr/bin/env python3
"""The least mean distance beside FasterPAM, on tables of places in the plane.

Needs `pip install kmedoids scipy` and `cargo build --release`. FasterPAM runs once on one thread from a random start, and
is timed from the coordinates, its matrix included. domset is timed from the start of its process, reading included, to the
first mean that is below FasterPAM's. Each figure is the median over the seeds.
"""

import argparse
import json
import subprocess
import time
from importlib import import_module
from math import inf
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from places import read_places

Points = NDArray[np.float64]


class Comparison(NamedTuple):
    fasterpam_mean: float
    fasterpam_seconds: float
    seconds_to_pass: float
    final_mean: float
    final_bound: float


def with_fasterpam(points: Points, count: int, seed: int) -> tuple[float, float]:
    """Its mean, and its seconds."""
    kmedoids, spatial = import_module("kmedoids"), import_module("scipy.spatial.distance")
    start = time.perf_counter()
    result = kmedoids.fasterpam(spatial.cdist(points, points), count, random_state=seed, n_cpu=1)
    return result.loss / len(points), time.perf_counter() - start


def compare(points: Points, count: int, seed: int, args: argparse.Namespace) -> Comparison:
    mean, seconds = with_fasterpam(points, count, seed)
    table = "name,x,y\n" + "".join(f"p{index},{x},{y}\n" for index, (x, y) in enumerate(points.tolist()))
    command = [args.binary, "--least-mean", "--coordinates", "plane", "--budget", str(count), "--seed", str(seed)]
    command += ["-t", str(args.seconds), "-o", "/dev/null", "--report", "-"]
    report = json.loads(subprocess.run(command, input=table, capture_output=True, text=True, check=True).stdout)
    passed = next((at for at, own, _ in report["mean_trace"] if own < mean), inf)
    return Comparison(mean, seconds, passed, report["mean_distance"], report["mean_bound"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE:SITES", help="a table with x and y, and the budget")
    parser.add_argument("--binary", default="target/release/domset")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    args = parser.parse_args()
    print("case", *Comparison._fields, sep="\t")
    for case in args.cases:
        path, count = case.split(":")
        points = np.array([[float(row["x"]), float(row["y"])] for row in read_places(path)])
        runs = [compare(points, int(count), seed, args) for seed in args.seeds]
        print(case, *(f"{median(column):.6g}" for column in zip(*runs, strict=True)), sep="\t", flush=True)


if __name__ == "__main__":
    main()
