"""Runs a solver in a process of its own, as some packages cannot be loaded together, and some do not keep a time limit."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from typing import Any

# It loads a solver, and returns the function that runs it and describes the result.
Prepare = Callable[[], Callable[[], str]]


def _serve(prepare: Prepare, out: Any) -> None:
    os.setsid()
    measure = prepare()
    out.send("ready")
    out.send(measure())


def isolated(prepare: Prepare, seconds: float) -> str:
    """It is "none" if the solver is not done in time."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.Process(target=_serve, args=(prepare, theirs))
    child.start()
    theirs.close()
    ours.recv()
    result = "none"
    if ours.poll(seconds):
        result = ours.recv()
    else:
        os.killpg(child.pid or 0, signal.SIGKILL)
    child.join()
    return result
