"""What the searches give."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._instance import Instance
from ._progress import Progress, number, value_of


class Drawn:
    """It shows its plot in a notebook."""

    def svg(self) -> str:
        """The plot, as SVG."""
        raise NotImplementedError

    def plot(self, path: str | PathLike[str]) -> None:
        """Writes the plot to an SVG file."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError("the plot is SVG, so end its name in .svg")
        Path(path).write_text(self.svg(), encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg()


class Answer(Drawn):
    """All of a `Result` but its `Problem`."""

    def __init__(self, instance: Instance, found: "_native.Found", trace: list[Progress], seconds: float) -> None:
        self._sets, self._weights = found["sets"], found["weights"]
        self._objective = found["objective"]
        value, bound = self._objective["value"], self._objective["bound"]
        self.chosen: list[Any] = instance.sets.at(self._sets)
        self.cost, self.bound = number(found["cost"]), number(bound)
        self.radius = number(value) if self._objective["measure"] == "radius" else None
        self.optimal = Decimal(value) == Decimal(bound)
        self.stop_reason = "optimal" if self.optimal else found["stop_reason"]
        self._instance, self.trace, self.seconds = instance, trace, seconds

    @cached_property
    def _weighed(self) -> list[str]:
        return [self._weights["covered"], self._weights["total"]] if self._weights else self._instance.model.weigh(self._sets)

    @property
    def covered(self) -> float:
        """The weight that it covers. Without weights, that is the number of elements."""
        return number(self._weighed[0])

    @property
    def total_weight(self) -> float:
        """The weight of all elements that count."""
        return number(self._weighed[-1])

    @cached_property
    def assignment(self) -> dict[Any, Any]:
        """For each element, the nearest chosen set that covers it, or None."""
        table = self.table()
        return dict(zip(table["element"], table["set"], strict=True))

    def table(self) -> dict[str, list[Any]]:
        """The assignment as the columns element, set, distance and count, which `pandas.DataFrame` takes."""
        rows, chosen = self._instance.model.assign(self._sets), dict(zip(self._sets, self.chosen, strict=True))
        return {
            "element": self._instance.elements.all(),
            "set": [None if own is None else chosen[own] for own, _, _ in rows],
            "distance": [distance for _, distance, _ in rows],
            "count": [count for _, _, count in rows],
        }

    def describe(self) -> str:
        """The result in one line."""
        cost = "" if self.cost == len(self.chosen) else f"cost {self.cost}, "
        covered = f", covered {self.covered} of {self.total_weight}" if self._weights else ""
        radius = "" if self.radius is None else f", radius {self.radius}"
        return f"{cost}size {len(self.chosen)}{covered}{radius}, " + ("optimal" if self.optimal else f"bound {self.bound}")

    def svg(self) -> str:
        if self._instance.model.has_places():
            return str(self._instance.model.draw_map(self._sets, self.describe(), self._instance.sets.names()))
        rows = [(own.seconds, value_of(own, self._objective["measure"]), own.bound) for own in self.trace]
        rows.append((self.seconds, number(self._objective["value"]), self.bound))
        return _native.draw_chart(self.describe(), ("seconds", self._objective["measure"]), rows)

    def __repr__(self) -> str:
        return f"<Result: {self.describe()}; for {self._instance.describe()}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._instance.describe())}</p>{self.svg()}"


class CurvePoint(NamedTuple):
    """The best set for the budget `cost`. No set within it covers more than `bound`."""

    cost: float
    covered: float
    share: float
    bound: float
    chosen: list[Any]


@dataclass(frozen=True)
class Curve(Drawn):
    """Covered weight against cost. `pandas.DataFrame` takes the points."""

    points: list[CurvePoint] = field(repr=False)
    total_weight: float
    _svg: str = field(repr=False)

    def svg(self) -> str:
        return self._svg


@dataclass(frozen=True)
class Optima:
    """Optimal sets, each once. `cost` is None if the run has ended before a proof."""

    sets: list[list[Any]] = field(repr=False)
    cost: float | None
    complete: bool
