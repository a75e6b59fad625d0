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
        self._exact_cost = Decimal(found["cost"])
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
        """The assignment as columns, which `pandas.DataFrame` takes. They are those of the command's `--assign`."""
        rows, open_sets = self._instance.model.assign(self._sets), self._sets + self._instance.model.existing()
        chosen: dict[int | None, Any] = dict(zip(open_sets, self._instance.all_sets.at(open_sets), strict=True))
        limits = [row["count_limit"] for row in rows]
        return {
            "element": self._instance.elements.all(),
            "set": [chosen.get(row["set"]) for row in rows],
            "distance": [row["distance"] for row in rows],
            "count": [row["count"] for row in rows],
            "nearest_set": [chosen.get(row["nearest_set"]) for row in rows],
            "nearest_distance": [row["nearest_distance"] for row in rows],
        } | ({"count_limit": limits} if any(limits) else {})

    @cached_property
    def mean_distance(self) -> float | None:
        """The weighted mean distance of what is covered. None if the input has no distances."""
        if self._objective["measure"] == "mean distance":
            return float(self._objective["value"])
        return self._instance.model.mean_distance(self._sets)

    @cached_property
    def mean_distance_of_all(self) -> float | None:
        """The same for all elements, covered or not. None also if one that could be reached has no way to a set."""
        return self._instance.model.mean_distance_of_all(self._sets)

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
            "cost": [number(row["cost"]) for row in rows],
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
        asked = self._instance.asked
        mean = f", mean distance {self.mean_distance:.6g}" if asked.least_mean else ""
        verdict = "optimal" if self.optimal else f"bound {self.bound}"
        if asked.budget is not None and (left := Decimal(asked.budget) - self._exact_cost):
            verdict += f"; {left:f} of the budget is left"
        if asked.then_distance and not asked.least_mean and self.mean_distance is not None:
            verdict += f"; mean distance {self.mean_distance:.6g}"
            if self.mean_distance_of_all not in (None, self.mean_distance):
                verdict += f" where covered, and {self.mean_distance_of_all:.6g} of all places"
        return f"{cost}size {len(self.chosen)}{covered}{radius}{mean}, {verdict}"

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
