"""Distances that are no straight lines: those of a table, or along the streets of a NetworkX graph."""

import csv
import io
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from itertools import chain
from typing import Any

import numpy as np

from . import _files, _inputs, _projections
from ._errors import warn
from ._frames import is_frame
from ._inputs import Input, Threshold, numbers_of
from ._labels import Labels, is_of
from ._recipe import Additions, File, Points, Trips

KEYWORDS = ("distances", "network")
# The attributes of a node's position, each pair in the order of x and y, and whether they are degrees.
AXES = {("lon", "lat"): True, ("lng", "lat"): True, ("longitude", "latitude"): True, ("x", "y"): False}


def keyword_of(options: dict[str, Any]) -> str | None:
    given = [keyword for keyword in KEYWORDS if keyword in options]
    if len(given) > 1:
        raise ValueError("distances= does not work with network=")
    return given[0] if given else None


def add(additions: Additions, found: Input, sides: tuple[Labels, Labels], options: dict[str, Any]) -> None:
    """Takes those that are in memory. `sides` are the sites and the places."""
    if "network" in options:
        additions.trips = _streets(options.pop("network"), found, options.pop("value", None))
    if (source := options.pop("distances", None)) is None:
        return
    if isinstance(source, Mapping) or is_of(source, "pandas", "Series") or is_frame(source):
        additions.files.append(("distances", _as_file(source, sides, options.pop("value", None))))
    elif found.existing:
        raise TypeError("an array of distances has none for a table of existing sites; add those to the sites, "
                        "and list their names in existing=")
    else:
        additions.trips = _matrix(source, sides, additions.towards_sites)


def _as_file(source: Any, sides: tuple[Labels, Labels], value: Any) -> File:
    """The names show where a table has what, so it goes to the library's reader."""
    if isinstance(source, Mapping):
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        writer.writerow(["from", "to", "distance"])
        for key, own in source.items():
            if not isinstance(own, Mapping) and not (isinstance(key, tuple) and len(key) == 2):
                raise TypeError(f"distances has the key {key!r}; it must map (site, place) to a number, or a site to a dict")
            writer.writerows([(key, *pair) for pair in own.items()] if isinstance(own, Mapping) else [(*key, own)])
        return _files.file_of(text.getvalue().encode(errors="replace"), "distances", {})
    frame = source if is_frame(source) else source.to_frame(source.name or "distance")
    if any(dtype.kind in "mM" for dtype in frame.dtypes):
        raise TypeError("distances must be numbers, not durations or dates; convert them, as with .dt.total_seconds()")
    is_matrix = all(any(title in side.places for side in sides) for title in frame.columns)
    has_names = is_matrix or not is_of(frame.index, "pandas", "RangeIndex")
    content = frame.to_csv(index=has_names, quoting=csv.QUOTE_ALL).encode(errors="replace")
    return _files.file_of(content, "distances", {"value": None if value is None else str(value), "decimal_mark": "."})


def _matrix(matrix: Any, sides: tuple[Labels, Labels], is_towards_sites: bool) -> Trips:
    sites, places = sides
    matrix = matrix if hasattr(matrix, "shape") else numbers_of(matrix, "distances")
    shape = _inputs.shape_of(matrix)
    if sorted(shape) != sorted(map(len, sides)):
        raise ValueError(f"distances has the shape {shape}, but there are {len(places)} places and {len(sites)} sites")
    are_rows_sites = not is_towards_sites if sites is places else shape[0] != len(places)
    if sites is not places and shape[0] == shape[1] > 1:
        warn("distances is square, and its rows are taken to be the places; pass its transpose if they are the sites")
    pairs, values = _inputs.entries(matrix, Threshold("", None))
    return Trips(np.ascontiguousarray(pairs if are_rows_sites else pairs[:, ::-1], np.uint32).ravel(), values)


def positions(graph: Any) -> Points | None:
    """Those of the nodes of a NetworkX graph, if its first node has one. `crs` of the graph says what x and y mean."""
    first: dict[Any, Any] = next(iter(graph.nodes.values()), {})
    axes = next((own for own in AXES if all(axis in first for axis in own)), None) if first else None
    if axes is None:
        return None
    try:
        points = np.array([[node.get(axis) for axis in axes] for node in graph.nodes.values()], np.float64)
    except (TypeError, ValueError):
        return None
    is_sphere, epsg = AXES[axes], None
    if not is_sphere and (crs := _crs(graph)):
        is_sphere, epsg = crs.is_geographic, crs.to_epsg()
    points[(np.abs(points) > ((360, 90) if is_sphere else 1e100)).any(axis=1) | (is_sphere & (points[:, 0] < -180))] = np.nan
    return Points(np.ascontiguousarray(points[:, ::-1]), True) if is_sphere else Points(points, False, epsg)


def _crs(graph: Any) -> Any:
    """None also without pyproj. The library then takes x and y for degrees beside places that have those."""
    try:
        return import_module("pyproj").CRS(graph.graph["crs"])
    except (ImportError, KeyError, RuntimeError):
        return None


def _streets(graph: Any, found: Input, value: Any) -> Trips:
    if not is_of(graph, "networkx", "Graph"):
        raise TypeError(f"network must be a NetworkX graph or a path, not {type(graph).__name__}")
    if (nodes := positions(graph)) is None:
        raise ValueError("each node of network needs the numbers x and y, or lat and lon, as OSMnx gives them")
    places, crs = found.recipe.source, _projections.DEGREES if nodes.is_sphere else _crs(graph)
    if isinstance(places, Points) and crs and (places.is_sphere or found.crs):
        points = nodes.points[:, ::-1] if nodes.is_sphere else nodes.points
        if not places.is_sphere:
            nodes = Points(_projections.converted(points, crs, found.crs), False)
        elif not nodes.is_sphere:
            nodes = Points(_projections.in_degrees(points, crs), True)
    labels = Labels(list(graph), "node")
    pairs = np.fromiter(map(labels.places.__getitem__, chain.from_iterable(graph.edges())), np.uint32).reshape(-1, 2)
    title = _title(graph) if value is None else value
    lengths = numbers_of([own for *_, own in graph.edges(data=title)], f"the attribute {title!r} of the edges")
    for edge in np.flatnonzero(np.isnan(lengths) & (pairs[:, 0] != pairs[:, 1]))[:1].tolist():
        raise ValueError(f"the edge {tuple(labels.at(pairs[edge].tolist()))!r} has no attribute {title!r}")
    if not graph.is_directed():
        pairs, lengths = np.concatenate([pairs, pairs[:, ::-1]]), np.concatenate([lengths, lengths])
    return Trips(pairs.ravel(), lengths, replace(nodes, names=labels.names()), str(title))


def _title(graph: Any) -> str:
    """The attribute with the lengths, if that leaves no doubt."""
    first = next((own for *_, own in graph.edges(data=True)), {"length": 0})
    titles = [title for title in ("length", "travel_time", "distance", "time", "weight") if title in first]
    if len(titles) != 1:
        raise ValueError(f"say with value= which attribute of the edges counts; they have {list(first)[:20]}")
    return titles[0]
