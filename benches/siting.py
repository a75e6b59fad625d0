#!/usr/bin/env python3
"""Siting: domset beside HiGHS, each for the same time on one thread.

Each case is one word: a CSV file with lat and lon in its titles, and domset's options. HiGHS gets the usual
covering model, and only its solve is timed. A row has each solver's value and bound.
"""

import argparse
import json
import subprocess

import highspy
from compare import DOMSET
from highs import new_model
from places import neighbours, read_places


def question(case: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    for name in "file", "--radius", "--cost-attribute", "--weight-attribute", "--budget", "--cover":
        parser.add_argument(name)
    parser.add_argument("--times", type=int, default=1)
    parser.add_argument("--skip-unreachable", action="store_true")
    return parser.parse_args(case.split())


def with_highs(asked: argparse.Namespace, seconds: float) -> tuple[float, float]:
    rows = read_places(asked.file)
    count, model, infinity = len(rows), new_model(seconds), highspy.kHighsInf
    costs, weights = ([float(row[title]) if title else 1.0 for row in rows]
                      for title in (asked.cost_attribute, asked.weight_attribute))
    sites, covered, is_partial = range(count), range(count, 2 * count), asked.budget or asked.cover
    model.addVars(2 * count, [0.0] * 2 * count, [1.0] * 2 * count)
    model.changeColsIntegrality(count, sites, [highspy.HighsVarType.kInteger] * count)
    for place, near in zip(covered, neighbours(rows, asked.radius), strict=True):
        if is_partial:
            model.addRow(0.0, infinity, len(near) + 1, [*near, place], [1.0] * len(near) + [-1.0])
        else:
            model.addRow(min(asked.times, len(near)), infinity, len(near), near, [1.0] * len(near))
    if asked.cover:
        model.addRow(float(asked.cover[:-1]) / 100 * sum(weights), infinity, count, covered, weights)
    if asked.budget:
        model.addRow(0.0, float(asked.budget), count, sites, costs)
        model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    model.changeColsCost(count, *((covered, weights) if asked.budget else (sites, costs)))
    model.run()
    return model.getObjectiveValue(), model.getInfo().mip_dual_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--seconds", type=float, default=20)
    args = parser.parse_args()
    print("case\tdomset\tbound\tHiGHS\tbound")
    for case in args.cases:
        command = [str(DOMSET), *case.split(), "-q", "-t", str(args.seconds), "-o", "/dev/null", "--report", "-"]
        report, asked = json.loads(subprocess.check_output(command)), question(case)
        own = "covered" if asked.budget else "cost"
        theirs = (f"{value:.1f}" for value in with_highs(asked, args.seconds))
        print(case, report[own], report[f"{own}_bound"], *theirs, sep="\t", flush=True)


if __name__ == "__main__":
    main()
