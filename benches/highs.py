#!/usr/bin/env python3
"""Time to a proof of optimality: domset beside HiGHS and any exact peers, on a folder of PACE files.

HiGHS (pip install highspy) gets the plain covering model on one thread, and only its solve is
timed. The others are timed as whole processes, reading included. One row a graph goes to stdout, and a
summary to stderr.
"""

import argparse
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import highspy
from compare import DOMSET, run, verified_size


@dataclass
class Result:
    size: int | None
    is_proved: bool
    seconds: float


def with_highs(path: Path, limit: float) -> Result:
    lines = [words for words in map(bytes.split, path.read_bytes().splitlines()) if words and words[0][:1] != b"c"]
    count, rows = int(lines[0][2]), [{int(word) - 1 for word in words} for words in lines[1:]]
    if lines[0][1] != b"hs":
        edges, rows = rows, [{vertex} for vertex in range(count)]
        for edge in edges:
            for vertex in edge:
                rows[vertex] |= edge
    return covering_model([1] * count, rows, limit)


def new_model(limit: float) -> Any:
    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in [("output_flag", False), ("threads", 1), ("time_limit", limit), ("mip_rel_gap", 0.0)]:
        model.setOptionValue(option, value)
    return model


def covering_model(costs: list[int], rows: list[set[int]], limit: float) -> Result:
    count, model = len(costs), new_model(limit)
    model.addVars(count, [0.0] * count, [1.0] * count)
    model.changeColsCost(count, list(range(count)), [float(cost) for cost in costs])
    model.changeColsIntegrality(count, list(range(count)), [highspy.HighsVarType.kInteger] * count)
    for row in rows:
        model.addRow(1.0, highspy.kHighsInf, len(row), sorted(row), [1.0] * len(row))
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    is_proved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Result(round(min(sum(costs), model.getObjectiveValue())), is_proved, seconds)


def with_domset(path: Path, limit: float, options: list[str]) -> Result:
    command = [str(DOMSET), str(path), *options, "-q", "-t", str(limit), "-o", "/dev/null", "--report", "-"]
    start = time.perf_counter()
    ended = subprocess.run(command, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    report = json.loads(ended.stdout)
    return Result(report["size"], report["optimal"], seconds)


def with_peer(command: str, path: Path, limit: float) -> Result:
    """An exact solver claims a proof by ending with an answer."""
    with tempfile.NamedTemporaryFile() as answer:
        has_ended, seconds, _ = run(shlex.split(command.replace("{graph}", str(path))), path, Path(answer.name), limit)
        size = verified_size(str(DOMSET), path, Path(answer.name)) if has_ended and seconds < limit else None
    return Result(size, size is not None, seconds)


def plot(results: dict[str, list[Result]], limit: float, picture: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(6, 3.2), layout="constrained")
    for name, runs in results.items():
        times = sorted(one.seconds for one in runs if one.is_proved)
        axes.step([0.01, *times, limit], [*range(len(times) + 1), len(times)], where="post", label=name)
        axes.set(xscale="log", xlabel="seconds", ylabel=f"instances proved, of {len(runs)}")
    axes.legend()
    figure.savefig(picture, metadata={"Date": None} if picture.suffix == ".svg" else None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=60, help="the limit for each solver")
    parser.add_argument("--exact", action="store_true", help="run domset with --exact")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND",
                        help="another exact solver; {graph} in COMMAND stands for the file")
    parser.add_argument("--no-highs", action="store_true")
    parser.add_argument("--plot", type=Path, help="draw the instances proved over time; needs matplotlib")
    args = parser.parse_args()
    paths = sorted(args.folder.glob("*.*gr"))
    if not paths:
        parser.error(f"{args.folder} has no .gr or .hgr files")
    solvers: dict[str, Callable[[Path, float], Result]] = {
        "domset": partial(with_domset, options=["--exact"] if args.exact else []),
        **({} if args.no_highs else {"HiGHS": with_highs}),
    }
    solvers.update((name, partial(with_peer, command)) for name, _, command in (peer.partition("=") for peer in args.peer))
    results: dict[str, list[Result]] = {name: [] for name in solvers}
    print("instance", *(f"{name}_size\tproved\tseconds" for name in solvers), sep="\t")
    for path in paths:
        for name, solver in solvers.items():
            results[name].append(solver(path, args.seconds))
        cells = (f"{runs[-1].size}\t{runs[-1].is_proved}\t{runs[-1].seconds:.4f}" for runs in results.values())
        print(path.stem, *cells, sep="\t", flush=True)
    rows = list(zip(*results.values()))
    for name, runs in results.items():
        times = [one.seconds for one in runs]
        first = sum(one.is_proved and one.seconds == min(other.seconds for other in row if other.is_proved)
                    for one, row in zip(runs, rows))
        print(f"{name}: proved {sum(one.is_proved for one in runs)} of {len(runs)}, first on {first}; median "
              f"{statistics.median(times):.4f} s, longest {max(times):.3f} s, sum {sum(times):.2f} s", file=sys.stderr)
    if args.plot:
        plot(results, args.seconds, args.plot)
    # A proved size that another solver beats is a false proof.
    return int(any(one.is_proved and one.size != min(other.size for other in row if other.size is not None)
                   for row in rows for one in row))


if __name__ == "__main__":
    sys.exit(main())
