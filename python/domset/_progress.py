"""What a search tells on its way."""

import sys
import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from . import _native

# Progress is printed at most this often, and a callback may fall this far behind the search, in seconds.
PAUSE = 0.25


def number(text: str) -> float:
    """A whole number stays exact."""
    return int(text) if text.isdigit() else float(text)


class Progress(NamedTuple):
    """A change of the best set or of the bound. `covered` is None unless there is a budget or a share."""

    seconds: float
    stage: str
    cost: float
    bound: float
    covered: float | None

    def __str__(self) -> str:
        covered = "" if self.covered is None else f"  covered {self.covered}"
        return f"{self.seconds:8.2f} s  {self.stage:<14}  cost {self.cost}{covered}  bound {self.bound}"


class RadiusProgress(Progress):
    """The same for the least radius, on which `bound` is."""

    radius: float

    def __str__(self) -> str:
        return f"{self.seconds:8.2f} s  {self.stage:<14}  cost {self.cost}  radius {self.radius}  bound {self.bound}"


class MeanProgress(Progress):
    """The same for the least mean distance, on which `bound` is."""

    mean_distance: float

    def __str__(self) -> str:
        return f"{self.seconds:8.2f} s  {self.stage:<14}  cost {self.cost}  mean distance {self.mean_distance}  bound {self.bound}"


class CurveProgress(NamedTuple):
    """A change of a curve: its number of budgets, how many meet their bound, and the most weight that one falls short."""

    seconds: float
    stage: str
    budgets: int
    optimal: int
    largest_gap: float

    def __str__(self) -> str:
        return f"{self.seconds:8.2f} s  {self.stage:<14}  optimal {self.optimal} of {self.budgets}  largest gap {self.largest_gap}"


def progress_of(seconds: float, stage: str, cost: str, objective: "_native.Objective", weights: "_native.Weights | None") -> Progress:
    state = Progress(seconds, stage, number(cost), number(objective["bound"]), number(weights["covered"]) if weights else None)
    if objective["measure"] == "radius":
        state = RadiusProgress(*state)
        state.radius = number(objective["value"])
    elif objective["measure"] == "mean distance":
        state = MeanProgress(*state)
        state.mean_distance = number(objective["value"])
    return state


def value_of(state: Progress, measure: str) -> float:
    """That of the objective."""
    if isinstance(state, RadiusProgress):
        return state.radius
    if isinstance(state, MeanProgress):
        return state.mean_distance
    return (state.covered or 0) if measure == "covered weight" else state.cost


def curve_progress_of(seconds: float, stage: str, budgets: int, optimal: int, largest_gap: str) -> CurveProgress:
    return CurveProgress(seconds, stage, budgets, optimal, number(largest_gap))


State = TypeVar("State", Progress, CurveProgress)


class Watcher(Generic[State]):
    """It keeps the trace, and shows it: True prints it, and a function gets it."""

    def __init__(self, shown: bool | Callable[[State], object], read: Callable[..., State]) -> None:
        if not (isinstance(shown, bool) or callable(shown)):
            raise TypeError(f"progress must be True, False or a function, not {shown!r}")
        self.shown: bool | Callable[[State], object] = shown
        self.read: Callable[..., State] = read
        self.trace: list[State] = []
        # On the clock of the search: when the next line is printed, or when the function is free again.
        self.due = 0.0
        self.has_skipped = False

    def tell(self, seconds: float, *values: object) -> None:
        self.trace.append(self.read(seconds, *values))
        if callable(self.shown):
            # A slow function misses some, so that it does not go on long after the search.
            self.has_skipped = self.due > seconds + PAUSE
            if not self.has_skipped:
                began = time.monotonic()
                self.shown(self.trace[-1])
                self.due = max(self.due, seconds) + time.monotonic() - began
        elif self.shown and seconds >= self.due:
            print(self.trace[-1], file=sys.stderr)
            self.due = seconds + max(PAUSE, seconds / 20)

    def finish(self) -> BaseException | None:
        """The function gets the last state in any case. Returns what it has raised."""
        try:
            if self.has_skipped and callable(self.shown):
                self.shown(self.trace[-1])
        except (Exception, KeyboardInterrupt) as error:  # noqa: BLE001
            return error
        return None
