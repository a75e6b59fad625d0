#!/usr/bin/env python3
"""Costs or connected sets: domset beside any peers, each for the same time on one thread.

Without --connected, the files are DIMACS graphs with vertex weights. A peer's result is what its own output claims. One row a file goes to stdout.
"""

import argparse
import json
import re
import shlex
import subprocess
from pathlib import Path

from compare import DOMSET


def with_domset(path: Path, option: str, seconds: int) -> str:
    command = [str(DOMSET), str(path), option, "-q", "-t", str(seconds), "-o", "/dev/null", "--report", "-"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return f"{report['cost']}, proved in {report['seconds']:.2f} s" if report["optimal"] else str(report["cost"])


def with_peer(command: str, pattern: str, path: Path, seconds: int) -> str:
    words = shlex.split(command.format(graph=path, seconds=seconds))
    output = subprocess.run(words, capture_output=True, text=True, check=False).stdout
    return str((["none"] + re.findall(pattern, output, re.MULTILINE))[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=int, default=10)
    parser.add_argument("--connected", action="store_true")
    parser.add_argument("--peer", nargs=3, action="append", default=[], metavar=("NAME", "COMMAND", "PATTERN"),
                        help="COMMAND holds {graph} and {seconds}, and PATTERN captures its result")
    args = parser.parse_args()
    print("instance", "domset", *(name for name, _, _ in args.peer), sep="\t")
    for path in args.files:
        cells = [with_domset(path, "--connected" if args.connected else "--own-costs", args.seconds)]
        cells += [with_peer(command, pattern, path, args.seconds) for _, command, pattern in args.peer]
        print(path.stem, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
