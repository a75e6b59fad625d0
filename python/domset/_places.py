"""Places: DataFrames, GeoDataFrames and arrays of coordinates."""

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


@dataclass(frozen=True)
class Table:
    """`crs` is the reference system that the points were given in, if they come from a geometry."""

    points: NDArray[np.float64]
    is_sphere: bool
    labels: Labels
    attributes: Attributes | None = None
    roles: Frame | None = None
    crs: Any = None

    def on_sphere(self, crs: Any) -> "Table":
        """For points in the plane of `crs`."""
        roles = self.roles and replace(self.roles, pair=None)
        return replace(self, points=_projections.in_degrees(self.points, crs), is_sphere=True, roles=roles)


def read(places: Any, options: dict[str, Any]) -> Input:
    radius = options.get("radius")
    has_unit = isinstance(radius, str) and radius != OPEN and radius.strip()[-1:].isalpha()
    sites = options.pop("sites") if _are_points(options.get("sites")) else None
    if is_path(places):
        options.setdefault("format", "places")
        found = _files.read(places, options)
        if sites is None:
            return found
        columns, names = options.pop("site_columns", None), options.pop("site_names", None)
        return _with_sites(found, _table(sites, "site", has_unit, columns, names, options))
    threshold = Threshold.of(options)
    if threshold is None or threshold.radius is None:
        raise TypeError("radius must be a number, or text such as '25km', unless least_radius=True")
    columns, names = columns_of(options), options.pop("names", None)
    own, table, radius = _table(places, "place", has_unit, columns, names, options), None, threshold.radius
    if sites is not None:
        columns, names = options.pop("site_columns", columns), options.pop("site_names", names)
        table = _table(sites, "site", has_unit, columns, names, options)
        if not has_unit and own.crs and table.crs and own.crs != table.crs:
            raise ValueError(f"the places are in {own.crs.name}, but the sites in {table.crs.name}; "
                             "pass sites=sites.to_crs(places.crs)")
    if own.crs and not own.is_sphere and (true_radius := _projections.true_radius(own.points, own.crs, radius)):
        own, table, radius = own.on_sphere(own.crs), table and table.on_sphere(own.crs), true_radius
    found = Input(Recipe(Points(own.points, own.is_sphere), radius), own.labels, own.labels, own.attributes, own.attributes)
    if own.roles:
        found.from_table(own.roles)
    return found if table is None else _with_sites(found, table)


def _are_points(sites: Any) -> bool:
    """Sites may also be a file, or the names of some places."""
    if sites is None or is_path(sites):
        return False
    return is_frame(sites) or not isinstance(sites, Collection) or not len(sites) or not all(map(np.isscalar, sites))


def _with_sites(found: Input, sites: Table) -> Input:
    found.recipe.sites, found.sets, found.of_sets = Points(sites.points, sites.is_sphere), sites.labels, sites.attributes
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


def _table(source: Any, noun: str, has_unit: bool, columns: Any, names: str | None, options: dict[str, Any]) -> Table:
    if is_frame(source):
        return _checked(_frame(source, noun, has_unit, columns, names, options), options)
    if columns is not None or names is not None:
        raise TypeError("columns= and names= need a DataFrame")
    points = numbers_of(source, f"the coordinates of each {noun}")
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(f"each {noun} must have two coordinates, but the array has the shape {points.shape}")
    return _checked(Table(points, has_unit, Labels(range(len(points)), noun)), options)


def _frame(frame: Any, noun: str, has_unit: bool, columns: Any, names: str | None, options: dict[str, Any]) -> Table:
    labels = Labels.distinct(frame.index if names is None else column_of(frame, names), noun)
    attributes, named = partial(_values, frame), {"names": [] if names is None else [names]}
    # The geometry is what a GeoDataFrame keeps up to date. Its columns stay as they were after to_crs.
    crs = getattr(frame, "crs", None) if columns is None and is_of(frame, "geopandas") else None
    if not crs:
        titles, is_sphere = _coordinates(frame, has_unit, columns and list(columns))
        points = np.column_stack([numbers_of(column_of(frame, title), "coordinates") for title in titles])
        return Table(points, is_sphere, labels, attributes, account(frame.columns, named | {"coordinate": titles}, options))
    points = np.column_stack([numbers_of(axis, "coordinates") for axis in (frame.geometry.x, frame.geometry.y)])
    table = Table(points, False, labels, attributes, account(frame.columns, named, options), crs)
    return table.on_sphere(crs) if has_unit or crs.is_geographic else table


def _checked(table: Table, options: dict[str, Any]) -> Table:
    labels, points = table.labels, table.points
    is_placed = ~(np.isnan(points[:, 0]) | np.isnan(points[:, 1]))
    for place in np.flatnonzero(~is_placed)[:1].tolist():
        name = labels.at([place])[0]
        if options.get("skip_unreachable") is not True:
            raise ValueError(f"the {labels.noun} {name!r} has no position; skip_unreachable=True leaves such places out")
        warn(f"{np.count_nonzero(~is_placed)} of the {labels.noun}s have no position and are left out, such as {name!r}")
        labels, points = Labels(labels.at(np.flatnonzero(is_placed).tolist()), labels.noun), points[is_placed]
        table = replace(table, labels=labels, points=points, attributes=table.attributes and partial(_some, table.attributes, is_placed))
    least, most = ((-90, -180), (90, 360)) if table.is_sphere else ((-1e100, -1e100), (1e100, 1e100))
    for place in np.flatnonzero(~((points >= least) & (points <= most)).all(axis=1))[:1].tolist():
        axes = "latitude and longitude" if table.is_sphere else "x and y"
        raise ValueError(f"the {labels.noun} {labels.at([place])[0]!r} has {axes} {points[place].tolist()}, which is out of range")
    return table


def _values(frame: Any, title: str) -> Any:
    return column_of(frame, title).to_numpy()


def _some(attributes: Attributes, is_kept: NDArray[np.bool_], title: str) -> Any:
    return attributes(title)[is_kept]
