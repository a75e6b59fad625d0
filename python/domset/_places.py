"""Places: DataFrames, GeoDataFrames and arrays of coordinates."""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from . import _tables
from ._errors import warn
from ._inputs import Input, numbers_of
from ._labels import is_of
from ._options import is_path
from ._recipe import OPEN

DEGREES = "EPSG:4326"
# A projection whose scale is off by more than this share is not used for distances.
LARGEST_DISTORTION = 0.01


def read(places: Any, options: dict[str, Any]) -> Input:
    if "radius" not in options:
        raise TypeError("radius must be a number, or text such as '25km', unless least_radius=True or least_mean=True")
    crs = getattr(places, "crs", None) if is_of(places, "geopandas") and "columns" not in options else None
    wanted = DEGREES if crs and _take_true_distances(places, options) else crs
    for keyword, start in ("sites", "site_"), ("existing", "existing_"):
        sites = options.get(keyword)
        are_names = not _tables.is_frame(sites) and isinstance(sites, Collection) and all(map(np.isscalar, sites))
        if sites is not None and not is_path(sites) and not (are_names and (len(sites) or keyword == "existing")):
            for key in {"columns", "names"} & options.keys() if _tables.is_frame(places) else ():
                options.setdefault(start + key, options[key])
            options[keyword] = _table(sites, start, wanted, options)
    source = places if is_path(places) else _table(places, "", wanted, options)
    return replace(_tables.read(source, options, "places"), crs=crs)


def _table(source: Any, start: str, wanted: Any, options: dict[str, Any]) -> _tables.Table:
    """Its keywords begin with `start`. A geometry is converted to the `wanted` reference system."""
    has_unit = str(options["radius"]).strip()[-1:].isalpha() and options["radius"] != OPEN
    options.setdefault(f"{start}names", "1")
    if not _tables.is_frame(source):
        points = numbers_of(source if isinstance(source, np.ndarray) else list(source), "the coordinates")
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"each place must have two coordinates, but the array has the shape {points.shape}")
        titles = ("lat", "lon") if has_unit or options.get("coordinates") == "degrees" else ("easting", "northing")
        return _tables.Table([("", np.arange(len(points))), *zip(titles, points.T, strict=True)])
    table = _tables.table_of(source)
    if is_of(source, "geopandas") and f"{start}columns" not in options and source.active_geometry_name:
        shapes, system = source.geometry, ""
        if source.crs:
            shapes = shapes.to_crs(DEGREES if has_unit else wanted or (source.crs if source.crs.is_projected else DEGREES))
            system = f"SRID={shapes.crs.to_epsg() or 0};"
        table.columns.append(("geometry", [text and system + text for text in shapes.to_wkt(rounding_precision=-1).fillna("")]))
    return table


def _take_true_distances(places: Any, options: dict[str, Any]) -> bool:
    """Whether they are measured on the sphere. A bare radius in a plane that distorts them gets its unit."""
    crs, radius = places.crs, str(options["radius"])
    if not crs.is_projected or (radius != OPEN and radius.strip()[-1:].isalpha()):
        return True
    if {"distances", "network"} & options.keys() or np.isnan(places.total_bounds).any():
        return False
    west, south, east, north = places.total_bounds
    projection = import_module("pyproj").Proj(crs)
    factors = projection.get_factors(*projection([west, east] * 2, [south, south, north, north], inverse=True))
    scale = max([*factors.meridional_scale, *factors.parallel_scale], key=lambda own: abs(own - 1))
    if abs(scale - 1) <= LARGEST_DISTORTION and crs.to_epsg() != 3857:
        return False
    if radius != OPEN:
        options["radius"] = f"{float(radius) * crs.axis_info[0].unit_conversion_factor:.12g}m"
    warn(f"in {crs.name}, distances here are up to {scale:.3g} times the true ones, so the true ones are used")
    return True
