"""What the searches give."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from html import escape
from importlib import import_module
from math import isnan
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

from . import _native
from ._instance import Instance
from ._progress import Progress, number, value_of

# The EPSG code of longitude and latitude.
DEGREES = 4326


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
        """For each element, the nearest chosen or existing set that covers it, or None."""
        table = self.table()
        return dict(zip(table["element"], table["set"], strict=True))

    def table(self) -> dict[str, list[Any]]:
        """The assignment as the columns element, set, distance and count, which `pandas.DataFrame` takes."""
        rows, open_sets = self._instance.model.assign(self._sets), self._sets + self._instance.model.existing()
        chosen = dict(zip(open_sets, self._instance.all_sets.at(open_sets), strict=True))
        return {
            "element": self._instance.elements.all(),
            "set": [None if own is None else chosen[own] for own, _, _ in rows],
            "distance": [distance for _, distance, _ in rows],
            "count": [count for _, _, count in rows],
        }

    @cached_property
    def mean_distance(self) -> float | None:
        """The weighted mean distance of what is covered. None if the input has no distances."""
        return self._instance.model.mean_distance(self._sets)

    def summary(self) -> dict[str, list[Any]]:
        """A row for each chosen or existing site, as columns: what it serves, and the weight that no other site covers."""
        rows = self._instance.model.summarise(self._sets)
        sites = [row["site"] for row in rows]
        columns: dict[str, list[Any]] = {
            "site": self._instance.all_sets.at(sites),
            "status": ["existing" if row["is_existing"] else "new" for row in rows],
        }
        if positions := self._instance.model.positions(sites):
            axes = {"lat": 1, "lon": 0} if positions["epsg"] == DEGREES else {"x": 0, "y": 1}
            columns |= {title: [point[axis] for point in positions["points"]] for title, axis in axes.items()}
        return columns | {
            "places": [row["places"] for row in rows],
            "weight": [number(row["weight"]) for row in rows],
            "mean_distance": [row["mean_distance"] for row in rows],
            "largest_distance": [row["largest_distance"] for row in rows],
            "lost_weight": [number(row["lost_weight"]) for row in rows],
        }

    def to_geodataframe(self, rows: Literal["sites", "places"] = "sites") -> Any:
        """The `summary` or, for "places", the `table`, with a point for each row. It is in the places' reference system."""
        if rows not in ("sites", "places"):
            raise ValueError(f"rows must be 'sites' or 'places', not {rows!r}")
        model, crs = self._instance.model, self._instance.crs
        if (positions := model.positions(self._sets + model.existing() if rows == "sites" else None)) is None:
            raise ValueError("the input has no positions; summary() and table() need none")
        points = [None if isnan(x) else import_module("shapely").Point(x, y) for x, y in positions["points"]]
        columns = self.summary() if rows == "sites" else self.table()
        frame = import_module("geopandas").GeoDataFrame(columns, geometry=points, crs=positions["epsg"] or crs)
        return frame.to_crs(crs) if crs else frame

    def describe(self) -> str:
        """The result in one line."""
        cost = "" if self.cost == len(self.chosen) else f"cost {self.cost}, "
        covered = f", covered {self.covered} of {self.total_weight}" if self._weights else ""
        radius = "" if self.radius is None else f", radius {self.radius}"
        mean = self.mean_distance if self._instance.asked.then_distance else None
        verdict = ("optimal" if self.optimal else f"bound {self.bound}") + ("" if mean is None else f", mean distance {mean:.6g}")
        return f"{cost}size {len(self.chosen)}{covered}{radius}, {verdict}"

    def svg(self) -> str:
        if self._instance.model.has_places():
            return str(self._instance.model.draw_map(self._sets, self.describe(), self._instance.all_sets.names()))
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
