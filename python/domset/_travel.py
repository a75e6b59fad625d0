"""Distances that are no straight lines: those of a table, or along the streets of a NetworkX graph."""

from collections.abc import Mapping
from importlib import import_module
from itertools import chain
from typing import Any

import numpy as np

from . import _inputs, _tables
from ._labels import Labels, is_of
from ._recipe import Points, Trips

# The attributes of a node's position, each pair in the order of x and y.
AXES = (("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"), ("x", "y"))


def as_table(source: Any) -> Any:
    """Distances that go by names become a table, and all others stay as they are."""
    if isinstance(source, Mapping) and not _inputs.is_sparse(source):
        rows: list[tuple[Any, ...]] = []
        for key, own in source.items():
            if not isinstance(own, Mapping) and not (isinstance(key, tuple) and len(key) == 2):
                raise TypeError(f"distances has the key {key!r}; it must map (site, place) to a number, or a site to a dict")
            rows += [(key, *pair) for pair in own.items()] if isinstance(own, Mapping) else [(*key, own)]
        return _tables.Table([("", np.arange(len(rows))), *zip(("from", "to", "distance"), zip(*rows, strict=True), strict=False)])
    frame = source.to_frame(source.name or "distance") if is_of(source, "pandas", "Series") else source
    if not _tables.is_frame(frame):
        return source
    table = _tables.table_of(frame.reset_index() if frame.index.nlevels > 1 else frame)
    table.columns[0] = frame.index.name or "", table.columns[0][1]
    return table


def of_matrix(matrix: Any, sites: Labels, places: Labels, is_towards_sites: bool) -> Trips:
    matrix = matrix if hasattr(matrix, "shape") else _inputs.numbers_of(list(matrix), "distances")
    if sorted(shape := _inputs.shape_of(matrix)) != sorted([len(sites), len(places)]):
        raise ValueError(f"distances has the shape {shape}, but there are {len(places)} places and {len(sites)} sites")
    are_rows_sites = not is_towards_sites if sites is places else shape[0] != len(places)
    pairs, values = _inputs.entries(matrix, True)
    return Trips(np.ascontiguousarray(pairs if are_rows_sites else pairs[:, ::-1], np.uint32).ravel(), values)


def positions(graph: Any) -> Points | None:
    """Those of the nodes of a NetworkX graph, if all have one. `crs` of the graph says what x and y mean."""
    nodes = graph.nodes.values()
    for x, y in (axes for axes in AXES if nodes and all(axis in node for node in nodes for axis in axes)):
        try:
            points = np.array([(node[x], node[y]) for node in nodes], np.float64)
        except (TypeError, ValueError):
            continue
        return Points(points, str(graph.graph.get("crs") or "") if x == "x" else "EPSG:4326")
    return None


def of_streets(graph: Any, title: Any, crs: Any) -> Trips:
    """`title` is that of the lengths, and `crs` the reference system of the places, if those are known."""
    if not is_of(graph, "networkx", "Graph") or (nodes := positions(graph)) is None:
        raise ValueError("network must be a path, or a NetworkX graph whose nodes have x and y, or lat and lon")
    if crs and nodes.system and nodes.system.upper() != str(crs):
        transformer = import_module("pyproj").Transformer.from_crs(nodes.system, crs, always_xy=True)
        nodes = Points(np.column_stack(transformer.transform(*nodes.points.T.tolist())), str(crs))
    if title is None:
        first = next((own for *_, own in graph.edges(data=True)), {"length": 0})
        if len(titles := first.keys() & {"length", "travel_time", "distance", "time", "weight"}) != 1:
            raise ValueError(f"say with value= which attribute of the edges counts; they have {list(first)[:20]}")
        title = titles.pop()
    labels = Labels(list(graph), "node")
    pairs = np.fromiter(map(labels.places.__getitem__, chain.from_iterable(graph.edges())), np.uint32).reshape(-1, 2)
    lengths = _inputs.numbers_of([own for *_, own in graph.edges(data=title)], f"the attribute {title!r} of the edges")
    for edge in np.flatnonzero(np.isnan(lengths) & (pairs[:, 0] != pairs[:, 1]))[:1].tolist():
        raise ValueError(f"the edge {tuple(labels.at(pairs[edge].tolist()))!r} has no attribute {title!r}")
    if not graph.is_directed():
        pairs, lengths = np.concatenate([pairs, pairs[:, ::-1]]), np.concatenate([lengths, lengths])
    return Trips(pairs.ravel(), lengths, nodes, str(title))
