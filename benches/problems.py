#!/usr/bin/env python3
"""Costs or connected sets: domset beside HiGHS and any peers, each for the same time on one thread.

Without --connected, the files are DIMACS graphs with vertex weights (.wclq) or OR-Library files whose
names start with scp or rail. A peer's result is what its own output claims. One row a file goes to stdout.
"""

import argparse
import json
import re
import shlex
import subprocess
from pathlib import Path

from compare import DOMSET
from highs import Result, covering_model

Cover = tuple[list[int], list[set[int]]]


def weighted_graph(path: Path) -> Cover:
    costs: list[int] = []
    rows: list[set[int]] = []
    for first, *rest in filter(None, map(str.split, path.read_text().splitlines())):
        if first == "p":
            costs, rows = [1] * int(rest[1]), [{vertex} for vertex in range(int(rest[1]))]
        elif first in ("v", "n"):
            costs[int(rest[0]) - 1] = int(rest[1])
        elif first == "e":
            u, v = (int(word) - 1 for word in rest)
            rows[u].add(v)
            rows[v].add(u)
    return costs, rows


def or_library(path: Path) -> Cover:
    numbers = map(int, path.read_text().split())
    elements, sets = next(numbers), next(numbers)
    if path.name.startswith("scp"):
        costs = [next(numbers) for _ in range(sets)]
        return costs, [{next(numbers) - 1 for _ in range(next(numbers))} for _ in range(elements)]
    costs = []
    rows: list[set[int]] = [set() for _ in range(elements)]
    for column in range(sets):
        costs.append(next(numbers))
        for _ in range(next(numbers)):
            rows[next(numbers) - 1].add(column)
    return costs, rows


def with_domset(path: Path, option: str, seconds: int) -> Result:
    command = [str(DOMSET), str(path), option, "-q", "-t", str(seconds), "-o", "/dev/null", "--report", "-"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return Result(report["cost"], report["optimal"], report["seconds"])


def with_peer(command: str, pattern: str, path: Path, seconds: int) -> str:
    words = shlex.split(command.format(graph=path, seconds=seconds))
    output = subprocess.run(words, capture_output=True, text=True, check=False).stdout
    return str((["none"] + re.findall(pattern, output, re.MULTILINE))[-1])


def shown(result: Result) -> str:
    return f"{result.size}, proved in {result.seconds:.2f} s" if result.is_proved else str(result.size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=int, default=10)
    parser.add_argument("--connected", action="store_true")
    parser.add_argument("--peer", nargs=3, action="append", default=[], metavar=("NAME", "COMMAND", "PATTERN"),
                        help="a solver for graphs; COMMAND holds {graph} and {seconds}, and PATTERN captures its result")
    args = parser.parse_args()
    print("instance", "domset", *([] if args.connected else ["HiGHS"]), *(name for name, _, _ in args.peer), sep="\t")
    for path in args.files:
        is_graph = args.connected or path.suffix == ".wclq"
        cells = [shown(with_domset(path, "--connected" if args.connected else "--own-costs", args.seconds))]
        if not args.connected:
            cells.append(shown(covering_model(*(weighted_graph if is_graph else or_library)(path), args.seconds)))
        cells += [with_peer(command, pattern, path, args.seconds) if is_graph else "" for _, command, pattern in args.peer]
        print(path.stem, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
