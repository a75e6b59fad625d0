#!/usr/bin/env python3
"""Time to the first answer on a random graph of 10 M entries: from a SciPy matrix, and by the binary from a PACE file."""

import json
import subprocess
import tempfile
import time
from importlib import import_module
from statistics import median
from typing import Any

import numpy as np
from compare import DOMSET

VERTICES, EDGES, RUNS = 1_000_000, 5_000_000, 5


def from_python(matrix: Any) -> float:
    solve, times, start = import_module("domset").dominating_set, [], time.perf_counter()
    solve(matrix, work_limit=10**9, progress=lambda _: times.append(time.perf_counter() - start))
    return times[0]


def main() -> None:
    ends, sparse = np.random.default_rng(1).integers(VERTICES, size=(2, EDGES)), import_module("scipy.sparse")
    matrix = sparse.csr_array((np.ones(EDGES), tuple(ends)), shape=(VERTICES, VERTICES))
    matrix = (matrix + matrix.T).sign()
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"p ds {VERTICES} {EDGES}\n")
        file.writelines(map("{} {}\n".format, *(ends + 1).tolist()))
        file.flush()
        command = [str(DOMSET), file.name, "--work-limit", str(10**9), "-q", "-o", "/dev/null", "--report", "-"]
        runs = [(from_python(matrix), json.loads(subprocess.check_output(command))["trace"][0][0]) for _ in range(RUNS)]
    print("Python {:.2f} s, binary {:.2f} s".format(*map(median, zip(*runs, strict=True))))


if __name__ == "__main__":
    main()
