"""Places: DataFrames, GeoDataFrames and arrays of coordinates."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files, _inputs
from ._inputs import Attributes, Input, Threshold, column_of, numbers_of, titled
from ._labels import Labels, is_of
from ._options import is_path
from ._recipe import Points, Recipe

AXES = {True: ("latitude", "longitude"), False: ("x", "y")}


@dataclass
class Table:
    points: NDArray[np.float64]
    labels: Labels
    attributes: Attributes | None
    crs: Any


def read(places: Any, options: dict[str, Any]) -> Input:
    radius, sites = options.get("radius"), options.pop("sites") if _are_points(options.get("sites")) else None
    if is_path(places):
        options.setdefault("format", "places")
        found = _files.read(places, options)
        if sites is not None:
            is_sphere = _has_unit(radius)
            table = _table(is_sphere, options.pop("site_columns", None), options.pop("site_names", None), sites, "site")
            found.recipe.sites, found.sets, found.of_sets = Points(table.points, is_sphere), table.labels, table.attributes
        return found
    threshold = Threshold.of(options)
    if threshold is None or threshold.radius is None:
        raise TypeError("radius must be a number, or text such as '25km'")
    is_sphere, columns, names = _has_unit(radius), _inputs.two_columns(options), options.pop("names", None)
    own = _table(is_sphere, columns, names, places, "place")
    recipe = Recipe(Points(own.points, is_sphere), threshold.radius)
    if sites is None:
        return Input(recipe, own.labels, own.labels, own.attributes, own.attributes)
    table = _table(is_sphere, options.pop("site_columns", columns), options.pop("site_names", names), sites, "site")
    if own.crs and table.crs and own.crs != table.crs:
        raise ValueError(f"the places are in {own.crs.name}, but the sites in {table.crs.name}; "
                         "pass sites=sites.to_crs(places.crs)")
    recipe.sites = Points(table.points, is_sphere)
    return Input(recipe, table.labels, own.labels, table.attributes, own.attributes)


def _has_unit(radius: Any) -> bool:
    return isinstance(radius, str) and radius.strip()[-1:].isalpha()


def _are_points(sites: Any) -> bool:
    """Sites may also be a file, or the names of some places."""
    if sites is None or is_path(sites):
        return False
    return _inputs.is_frame(sites) or not isinstance(sites, Collection) or not all(map(np.isscalar, sites))


def _coordinates(frame: Any, is_sphere: bool, columns: list[Any] | None) -> tuple[list[Any], Any]:
    """The two columns, and their reference system if they come from a geometry."""
    found = {kind: [titled(frame, axis) for axis in axes] for kind, axes in AXES.items()}
    has = {kind: all(len(titles) == 1 for titles in pair) for kind, pair in found.items()}
    if columns is None and has[is_sphere]:
        columns = [titles[0] for titles in found[is_sphere]]
    is_degrees = has[True] and (columns is None or {*columns} == {*found[True][0], *found[True][1]})
    crs = getattr(frame, "crs", None) if columns is None and is_of(frame, "geopandas") else None
    if not is_sphere and (crs.is_geographic if crs else is_degrees):
        raise ValueError("with latitude and longitude the radius needs a unit, as in '25km', '800m' or '10mi'")
    if crs and is_sphere == crs.is_geographic:
        return [frame.geometry.y, frame.geometry.x][:: 1 if is_sphere else -1], crs
    if crs:
        raise ValueError(f"the points are projected, so give radius as a number in their unit, the {crs.axis_info[0].unit_name}")
    if columns is None and is_sphere and has[False]:
        raise ValueError("x and y have no known unit, so give radius as a number in theirs; "
                         "if they are longitude and latitude, pass columns=('y', 'x')")
    if columns is None:
        raise ValueError("name the columns of latitude and longitude, or of x and y, with columns=")
    return [column_of(frame, title) for title in ([titles[0] for titles in found[True]] if is_degrees else columns)], None


def _table(is_sphere: bool, columns: list[Any] | None, names: str | None, source: Any, noun: str) -> Table:
    attributes, crs = None, None
    if _inputs.is_frame(source):
        axes, crs = _coordinates(source, is_sphere, columns)
        points = np.column_stack([numbers_of(axis, "coordinates") for axis in axes])
        labels = Labels.distinct(source.index if names is None else column_of(source, names), noun)
        attributes = partial(_values, source)
    elif columns is not None or names is not None:
        raise TypeError("columns= and names= need a DataFrame")
    else:
        points = numbers_of(source, f"the coordinates of each {noun}")
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"each {noun} must have two coordinates, but the array has the shape {points.shape}")
        labels = Labels(range(len(points)), noun)
    least, most = ((-90, -180), (90, 360)) if is_sphere else ((-1e100, -1e100), (1e100, 1e100))
    for place in np.flatnonzero(~((points >= least) & (points <= most)).all(axis=1))[:1].tolist():
        raise ValueError(f"the {noun} {labels.at([place])[0]!r} has {' and '.join(AXES[is_sphere])} "
                         f"{points[place].tolist()}, which is out of range")
    return Table(points, labels, attributes, crs)


def _values(frame: Any, title: str) -> Any:
    return column_of(frame, title).to_numpy()
