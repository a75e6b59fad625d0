"""The reference systems of GeoDataFrames. pyproj comes with GeoPandas, and is loaded only for one."""

from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import warn
from ._recipe import OPEN

DEGREES = "EPSG:4326"
# A projection whose scale is off by more than this share is not used for distances.
LARGEST_DISTORTION = 0.01
# The points at which that is measured, beside the outermost ones.
SAMPLES = 200


def in_degrees(points: NDArray[np.float64], crs: Any) -> NDArray[np.float64]:
    """Latitude and longitude, from x and y."""
    return np.ascontiguousarray(converted(points, crs, DEGREES)[:, ::-1])


def converted(points: NDArray[np.float64], crs: Any, wanted: Any) -> NDArray[np.float64]:
    """From x and y in one reference system to those in another."""
    transformer = import_module("pyproj").Transformer.from_crs(crs, wanted, always_xy=True)
    return np.where(np.isnan(points), np.nan, np.column_stack(transformer.transform(*points.T.tolist())))


def centroids(geometries: Any, noun: str) -> NDArray[np.float64]:
    """Their x and y, or NaN for one that is empty."""
    shapely, shapes = import_module("shapely"), np.asarray(geometries)
    found, rows = shapely.get_coordinates(shapely.centroid(shapes), return_index=True)
    if others := np.count_nonzero(shapely.get_type_id(shapes[rows]) > 0):
        warn(f"{others} of the {noun}s are no points, and each counts as its centroid")
    points = np.full((len(shapes), 2), np.nan)
    points[rows] = found
    return points


def true_radius(points: NDArray[np.float64], crs: Any, radius: str) -> str | None:
    """The radius in metres, with a warning, if distances in the plane of `crs` are too far from the true ones."""
    if not len(points) or not crs.is_projected:
        return None
    metres = crs.axis_info[0].unit_conversion_factor
    sample = np.concatenate([points[:: len(points) // SAMPLES + 1], points[points.argmin(axis=0)], points[points.argmax(axis=0)]])
    sphere, step = import_module("pyproj").Geod(ellps="WGS84"), 100 / metres
    here, scales = in_degrees(sample, crs), []
    for offset in (step, 0), (0, step):
        there = in_degrees(sample + offset, crs)
        true = sphere.inv(*(own[:, axis].tolist() for own in (here, there) for axis in (1, 0)))[2]
        scales += [step * metres / distance for distance in true if distance > 0]
    scale = max(scales, key=lambda own: abs(own - 1), default=1)
    if abs(scale - 1) <= LARGEST_DISTORTION:
        return None
    if radius == OPEN:
        warn(f"in {crs.name}, distances here are up to {scale:.3g} times the true ones, so the radius is a true distance "
             "in metres; for one in the plane, name the coordinates with columns=")
        return radius
    text = f"{float(radius) * metres:.12g}m"
    warn(f"in {crs.name}, distances here are up to {scale:.3g} times the true ones, so the radius is taken as a true "
         f"distance, as with radius={text!r}; for one in the plane, name the coordinates with columns=")
    return text
