"""Places: DataFrames, GeoDataFrames and arrays of coordinates."""

import csv
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files, _native, _projections
from ._errors import Renderer, warn
from ._frames import account, column_of, columns_of, is_frame
from ._inputs import Attributes, Input, Threshold, numbers_of
from ._labels import Labels, is_of
from ._options import is_path
from ._recipe import OPEN, Frame, Points, Recipe, TypedColumn

# The keywords that can be tables of sites, each with the start of those for its columns.
FURTHER_TABLES = {"sites": "site", "existing": "existing"}


@dataclass(frozen=True)
class Layout:
    """What the caller has said about a table: whether the radius has a unit, and the titles of coordinates and names."""

    has_unit: bool
    columns: Any
    names: str | None


@dataclass(frozen=True)
class Table:
    """`crs` is the reference system that the points were given in, if they come from a geometry."""

    points: NDArray[np.float64]
    is_sphere: bool
    labels: Labels
    attributes: Attributes | None = None
    roles: Frame | None = None
    crs: Any = None

    def as_points(self) -> Points:
        return Points(self.points, self.is_sphere, self.crs.to_epsg() if self.crs and not self.is_sphere else None)

    def on_sphere(self, crs: Any) -> "Table":
        """For points in the plane of `crs`."""
        roles = self.roles and replace(self.roles, pair=None)
        return replace(self, points=_projections.in_degrees(self.points, crs), is_sphere=True, roles=roles)


def read(places: Any, options: dict[str, Any]) -> Input:
    radius = options.get("radius")
    has_unit = isinstance(radius, str) and radius != OPEN and radius.strip()[-1:].isalpha()
    sources = {keyword: options.pop(keyword) for keyword in FURTHER_TABLES if _are_points(options.get(keyword), keyword)}
    own, columns, names = None, None, None
    if is_path(places):
        options.setdefault("format", "places")
        found = _files.read(places, options)
    else:
        if (threshold := Threshold.of(options)) is None or threshold.radius is None:
            raise TypeError("radius must be a number, or text such as '25km', unless least_radius=True")
        columns, names, radius = columns_of(options), options.pop("names", None), threshold.radius
        own = _table(places, "place", Layout(has_unit, columns, names), options)
    tables = {}
    for keyword, source in sources.items():
        start = FURTHER_TABLES[keyword]
        layout = Layout(has_unit, options.pop(f"{start}_columns", columns), options.pop(f"{start}_names", names))
        table = tables[keyword] = _table(source, "site", layout, options if keyword == "sites" else _bare(options))
        if not has_unit and own and own.crs and table.crs and own.crs != table.crs:
            raise ValueError(f"the places are in {own.crs.name}, but the {keyword} in {table.crs.name}; "
                             f"pass {keyword}={keyword}.to_crs(places.crs)")
    if own:
        is_straight = not {"distances", "network"} & options.keys()
        if own.crs and not own.is_sphere and is_straight and (true := _projections.true_radius(own.points, own.crs, str(radius))):
            own, tables, radius = own.on_sphere(own.crs), {key: one.on_sphere(own.crs) for key, one in tables.items()}, true
        found = Input(Recipe(own.as_points(), radius), own.labels, own.labels, own.attributes, own.attributes, crs=own.crs)
        if own.roles:
            found.from_table(own.roles)
    if existing := tables.get("existing"):
        found.existing = replace(existing.as_points(), names=existing.labels.names()), existing.labels
    return _with_sites(found, tables["sites"]) if "sites" in tables else found


def _bare(options: dict[str, Any]) -> dict[str, Any]:
    """For a table that has neither costs nor weights, and none of whose rows may be left out."""
    return {key: options[key] for key in ("distances",) if key in options}


def _are_points(sites: Any, keyword: str) -> bool:
    """Sites may also be a file, or the names of some places."""
    if sites is None or is_path(sites) or (keyword == "existing" and isinstance(sites, Collection) and not len(sites)):
        return False
    return is_frame(sites) or not isinstance(sites, Collection) or not len(sites) or not all(map(np.isscalar, sites))


def _with_sites(found: Input, sites: Table) -> Input:
    found.recipe.sites, found.sets, found.of_sets = sites.as_points(), sites.labels, sites.attributes
    return found.from_table(sites.roles, "sites") if sites.roles else found


def _typed(title: Any, column: Any) -> TypedColumn:
    try:
        numbers = numbers_of(column, "a column")
    except (TypeError, ValueError):
        return TypedColumn(str(title))
    numbers = numbers[np.isfinite(numbers)]
    return TypedColumn(str(title), True, bool((numbers == np.rint(numbers)).all()), float(np.abs(numbers).max(initial=0)))


def _coordinates(frame: Any, has_unit: bool, columns: list[Any] | None) -> tuple[list[Any], bool]:
    """The titles of latitude and longitude or of x and y, and whether they are the former."""
    titles = list(frame.columns)
    given = columns and [titles.index(column_of(frame, title).name) for title in columns]
    with Renderer().raising():
        pair, is_sphere, warning = _native.coordinates([_typed(*own) for own in frame.items()], given, has_unit)
    if warning:
        warn(Renderer().remark(warning))
    if has_unit and not is_sphere:
        raise ValueError("x and y have no known unit, so give radius as a number in theirs; "
                         "if they are longitude and latitude, name them with columns=")
    return [titles[place] for place in pair], is_sphere


def has_degrees(frame: Any) -> bool:
    """Whether it has titles for a latitude and a longitude."""
    try:
        _, is_sphere, warning = _native.coordinates([TypedColumn(str(title), True, True) for title in frame.columns], None, True)
    except _native.Refusal:
        return False
    return is_sphere and not warning


def _table(source: Any, noun: str, layout: Layout, options: dict[str, Any]) -> Table:
    if is_frame(source):
        return _checked(_frame(source, noun, layout, options), options)
    if layout.columns is not None or layout.names is not None:
        raise TypeError("columns= and names= need a DataFrame")
    points = numbers_of(source, f"the coordinates of each {noun}")
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(f"each {noun} must have two coordinates, but the array has the shape {points.shape}")
    return _checked(Table(points, layout.has_unit, Labels(range(len(points)), noun)), options)


def _frame(frame: Any, noun: str, layout: Layout, options: dict[str, Any]) -> Table:
    labels = Labels.distinct(frame.index if layout.names is None else column_of(frame, layout.names), noun)
    attributes, named = partial(_values, frame), {"names": [] if layout.names is None else [layout.names]}
    # The geometry is what a GeoDataFrame keeps up to date. Its columns stay as they were after to_crs.
    crs = getattr(frame, "crs", None) if layout.columns is None and is_of(frame, "geopandas") else None
    if crs:
        table = Table(_projections.centroids(frame.geometry, noun), False, labels, attributes, account(frame.columns, named, options), crs)
        return table.on_sphere(crs) if layout.has_unit or crs.is_geographic else table
    points, is_sphere, titles = _positions(frame, layout, options)
    roles = account(frame.columns, named | {"coordinate": titles}, options)
    return Table(points, is_sphere, labels, attributes, roles)


def _positions(frame: Any, layout: Layout, options: dict[str, Any]) -> tuple[NDArray[np.float64], bool, list[Any]]:
    """Also tells whether they are latitude and longitude, and which columns have them."""
    try:
        titles, is_sphere = _coordinates(frame, layout.has_unit, layout.columns and list(layout.columns))
    except ValueError:
        found = None if layout.columns else _in_cells(frame, "1m" if layout.has_unit else OPEN if "network" in options else "1")
        if found is None and (layout.columns or "distances" not in options):
            raise
        return found or (np.full((len(frame), 2), np.nan), False, [])
    return np.column_stack([numbers_of(column_of(frame, title), "coordinates") for title in titles]), is_sphere, titles


def _in_cells(frame: Any, radius: str) -> tuple[NDArray[np.float64], bool, list[Any]] | None:
    """The same for WKT or "(lat, lon)" in one column, by the rules for a file. `radius` is like that of the question."""
    is_text = [column.dtype.kind == "O" and column.astype(str).str.contains("(", regex=False).any() for _, column in frame.items()]
    if not any(is_text):
        return None
    texts = frame.loc[:, is_text].astype(object).reset_index(drop=True)
    content = texts.to_csv(index_label="row #", quoting=csv.QUOTE_ALL).encode(errors="replace")
    try:
        rows, is_sphere, column, warnings = _native.locate(_files.file_of(content, "", {"names": "row #"}), radius)
    except _native.Refusal:
        return None
    for warning in warnings:
        warn(Renderer().remark(warning))
    points = np.full((len(frame), 2), np.nan)
    points[[row for row, _ in rows]] = np.reshape([point for _, point in rows], (-1, 2))
    return points, is_sphere, [texts.columns[column - 1]] if column else []


def _checked(table: Table, options: dict[str, Any]) -> Table:
    labels, points = table.labels, table.points
    is_placed = ~(np.isnan(points[:, 0]) | np.isnan(points[:, 1]))
    for place in [] if "distances" in options else np.flatnonzero(~is_placed)[:1].tolist():
        name = labels.at([place])[0]
        if options.get("skip_unreachable") is not True:
            raise ValueError(f"the {labels.noun} {name!r} has no position; skip_unreachable=True leaves such places out")
        warn(f"{np.count_nonzero(~is_placed)} of the {labels.noun}s have no position and are left out, such as {name!r}")
        labels, points = Labels(labels.at(np.flatnonzero(is_placed).tolist()), labels.noun), points[is_placed]
        table = replace(table, labels=labels, points=points, attributes=table.attributes and partial(_some, table.attributes, is_placed))
    least, most = ((-90, -180), (90, 360)) if table.is_sphere else ((-1e100, -1e100), (1e100, 1e100))
    for place in np.flatnonzero(((points < least) | (points > most)).any(axis=1))[:1].tolist():
        axes = "latitude and longitude" if table.is_sphere else "x and y"
        raise ValueError(f"the {labels.noun} {labels.at([place])[0]!r} has {axes} {points[place].tolist()}, which is out of range")
    return table


def _values(frame: Any, title: str) -> Any:
    return column_of(frame, title).to_numpy()


def _some(attributes: Attributes, is_kept: NDArray[np.bool_], title: str) -> Any:
    return attributes(title)[is_kept]
