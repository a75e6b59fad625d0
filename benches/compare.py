#!/usr/bin/env python3
"""Runs domset and any peers in turn on a folder of instances, as the PACE judge would.

Each solver gets the instance on stdin, SIGTERM after the time limit and SIGKILL 25 s later. Every
answer is verified. One tab-separated row a run goes to stdout.
"""

import argparse
import csv
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

GRACE_SECONDS = 25
DOMSET = Path(__file__).parent.parent / "target" / "release" / "domset"
NOT_INSTANCES = {".md", ".py", ".tsv", ".sol", ".json"}
COLUMNS = "instance limit solver size score seconds peak_mb bound steps_per_s messages_per_s"


@dataclass
class Run:
    solver: str
    size: int | None
    seconds: float
    peak_mb: int
    report: dict[str, Any]


def unpacked(path: Path, scratch: Path) -> Path:
    """Peers read plain files only."""
    if not path.name.endswith(".tar.xz"):
        return path
    plain = scratch / "instance.gr"
    with tarfile.open(path) as archive, plain.open("wb") as out:
        member = archive.extractfile(next(entry for entry in archive if entry.isfile()))
        assert member is not None
        shutil.copyfileobj(member, out)
    return plain


def run(command: list[str], graph: Path, answer: Path, limit: float) -> tuple[bool, float, int]:
    """Whether the command ended with status 0, its wall time and its peak memory in MB."""
    with graph.open("rb") as source, answer.open("wb") as out:
        start = time.monotonic()
        child = subprocess.Popen(command, stdin=source, stdout=out, stderr=subprocess.DEVNULL)
    due = [(limit, signal.SIGTERM), (limit + GRACE_SECONDS, signal.SIGKILL)]
    while (ended := os.wait4(child.pid, os.WNOHANG))[0] == 0:
        if due and time.monotonic() - start >= due[0][0]:
            os.kill(child.pid, due.pop(0)[1])
        time.sleep(0.002)
    child.returncode = os.waitstatus_to_exitcode(ended[1])
    megabytes = ended[2].ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return child.returncode == 0, time.monotonic() - start, megabytes


def verified_size(domset: str, graph: Path, answer: Path) -> int | None:
    checked = subprocess.run([domset, "verify", graph, answer], capture_output=True, text=True, check=False)
    return int(checked.stdout.split()[-1]) if checked.returncode == 0 else None


def score(size: int | None, best: int, vertices: int) -> float:
    """The PACE score out of 100, with `best` in place of the optimum."""
    worst = min(vertices, 2 * best)
    if size is None or size > worst:
        return 0.0
    return 100.0 if size == best else 100 * ((worst - size) / (worst - best)) ** 2


def rate(report: dict[str, Any], *names: str) -> str:
    stages = [stage for stage in report.get("stages", []) if stage["name"] in names]
    seconds = sum(stage["seconds"] for stage in stages)
    return f"{sum(stage['steps'] for stage in stages) / seconds:.3g}" if seconds > 0.01 else "-"


def measure(args: argparse.Namespace, graph: Path, limit: float, scratch: Path) -> list[Run]:
    answer, report = scratch / "answer", scratch / "report.json"
    commands = {"domset": [args.domset, *shlex.split(args.options), "--report", str(report)]}
    for name, _, command in (peer.partition("=") for peer in args.peer):
        commands[name] = shlex.split(command.replace("{seconds}", f"{limit:g}"))
    runs = []
    for name, words in commands.items():
        report.unlink(missing_ok=True)
        has_answered, seconds, peak_mb = run(words, graph, answer, limit)
        size = verified_size(args.domset, graph, answer) if has_answered else None
        told = json.loads(report.read_text()) if report.exists() else {}
        runs.append(Run(name, size, seconds, peak_mb, told))
    return runs


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, nargs="+", default=[10], help="the time limits")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND",
                        help="another solver; {seconds} in COMMAND stands for the limit")
    parser.add_argument("--best", type=Path, help="a table with the columns file and reference: "
                        "scores are against that size, or a smaller one of this run")
    parser.add_argument("--domset", default=str(DOMSET), help="the binary")
    parser.add_argument("--options", default="", help="further options for domset")
    parser.add_argument("--reports", type=Path, help="keep domset's reports in this folder")
    args = parser.parse_args()
    if shutil.which(args.domset) is None:
        parser.error(f"{args.domset} is missing; run 'cargo build --release'")
    if not args.folder.is_dir() or not all("=" in peer for peer in args.peer):
        parser.error("give a folder of instances, and each peer as NAME=COMMAND")
    return args


def main() -> int:
    args = arguments()
    table = csv.DictReader(args.best.read_text().splitlines(), delimiter="\t") if args.best else []
    known = {row["file"]: int(row["reference"]) for row in table}
    paths = [p for p in sorted(args.folder.iterdir()) if p.is_file() and p.suffix not in NOT_INSTANCES]
    print(*COLUMNS.split(), sep="\t", flush=True)
    failures = 0
    for path in paths:
        with tempfile.TemporaryDirectory() as folder:
            graph = unpacked(path, Path(folder))
            by_limit = {limit: measure(args, graph, limit, Path(folder)) for limit in args.seconds}
        sizes = [one.size for runs in by_limit.values() for one in runs] + [known.get(path.name)]
        best = min((size for size in sizes if size is not None), default=0)
        name = path.name.split(".")[0]
        for limit, runs in by_limit.items():
            ours = runs[0].report
            failures += runs[0].size is None
            if args.reports:
                args.reports.mkdir(parents=True, exist_ok=True)
                (args.reports / f"{name}-{limit:g}.json").write_text(json.dumps(ours))
            for one in runs:
                points = score(one.size, best, ours.get("vertices", 2 * best))
                print(name, f"{limit:g}", one.solver, "none" if one.size is None else one.size,
                      f"{points:.3f}", f"{one.seconds:.2f}", one.peak_mb,
                      one.report.get("lower_bound", "-"), rate(one.report, "weighting", "regions"),
                      rate(one.report, "belief"), sep="\t", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
