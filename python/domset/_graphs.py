"""Graphs: those of NetworkX, igraph and rustworkx, matrices, pairs and adjacency dicts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _inputs, _tables, _travel
from ._inputs import Input, has_threshold
from ._labels import Labels, has_no_order, is_of, items_of
from ._options import is_path, switch
from ._recipe import OPEN, Compressed, Recipe


def read(graph: Any, options: dict[str, Any]) -> Input:
    if is_path(graph):
        return _tables.read(graph, options)
    for package, reader in ("networkx", _networkx), ("igraph", _igraph), ("rustworkx", _rustworkx):
        if is_of(graph, package, "Graph", "PyGraph", "PyDiGraph"):
            return reader(graph, options)
    if _tables.is_frame(graph):
        return _tables.read(_tables.table_of(graph, options.pop("vertices", ())), options)
    if is_of(graph, "pandas", "Series"):
        raise TypeError("a Series could hold pairs or neighbours; pass its tolist() for pairs, or its to_dict() for neighbours")
    if _inputs.is_sparse(graph) or (isinstance(graph, np.ndarray) and _is_matrix(graph)):
        return _matrix(graph, options)
    if is_of(graph, "networkx", "OutEdgeView", "OutEdgeDataView"):
        return _edge_view(graph, options)
    has_order = not has_no_order(graph)
    if isinstance(graph, Mapping):
        # A neighbour that is no key has its place from a collection, which may be a set.
        has_order = not any(has_no_order(near) and not all(own in graph for own in near) for near in graph.values())
        options["vertices"] = [*graph, *items_of(options.get("vertices", []), "vertices")]
        graph = [(u, v) for u, near in graph.items() for v in items_of(near, f"the neighbours of {u!r}")]
    if not isinstance(graph, Iterable) or isinstance(graph, bytes):
        raise TypeError(f"graph must be a graph, a matrix, pairs or a path, not {type(graph).__name__}")
    found = _pairs(items_of(graph, "graph") if has_no_order(graph) else graph, options)
    if not has_order and found.sets is not None and found.sets.order == "met":
        found.sets.order = "none"
    return found


def _edge_view(edges: Any, options: dict[str, Any]) -> Input:
    """The `edges` of a NetworkX graph keep its directions, and their values are its attributes."""
    options.setdefault("directed", type(edges).__name__.startswith(("Out", "In")))
    if getattr(edges, "keys", False) is True:
        raise ValueError("the keys of a multigraph are no lengths or scores; pass the graph itself")
    if callable(edges):
        edges = edges(data=options.setdefault("value", "weight")) if has_threshold(options) else edges()
    return _pairs(list(edges), options)


def _is_matrix(array: NDArray[Any]) -> bool:
    if array.shape == (2, 2) and array.dtype.kind in "iuf" and not np.isin(array, (0, 1)).all():
        raise ValueError("an array of 2 by 2 could be two pairs or a matrix; pass a list of pairs, or a sparse matrix")
    return array.ndim != 2 or array.shape[1] != 2 or (array.shape == (2, 2) and array.dtype.kind in "biuf")


def _edges(vertices: Labels, ends: NDArray[Any], is_directed: bool, value: Callable[[Any], Any], options: dict[str, Any]) -> Input:
    """`value` gives the attribute of each edge. An undirected graph stays so under directed=True."""
    is_directed &= "directed" not in options or switch(options, "directed")
    values = None
    if has_threshold(options):
        name = options.pop("value", "weight")
        values = _inputs.numbers_of(value(name), f"the attribute {name!r} of the edges")
        if values.size and np.isnan(values).all():
            if options.pop("radius", None) != OPEN or name != "weight":
                raise ValueError(f"no edge has the attribute {name!r}; name that of the lengths or scores with value=")
            values = None
    return _inputs.from_pairs(vertices, None, ends, values, options, "edges", is_directed)


def _networkx(graph: Any, options: dict[str, Any]) -> Input:
    vertices = Labels(list(graph), "vertex", "met")
    ends = np.fromiter(map(vertices.places.__getitem__, chain.from_iterable(graph.edges())), np.uint32)
    found = _edges(vertices, ends, graph.is_directed(), lambda key: [v for *_, v in graph.edges(data=key)], options)
    found.recipe.nodes = _travel.positions(graph)
    return replace(found, attribute=lambda name: [value for _, value in graph.nodes(data=name)])


def _igraph(graph: Any, options: dict[str, Any]) -> Input:
    def attribute(sequence: Any, name: str) -> Any:
        return sequence[name] if name in sequence.attributes() else [None] * len(sequence)

    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    vertices, ends = Labels.distinct(names, "vertex"), np.array(graph.get_edgelist())
    found = _edges(vertices, ends, graph.is_directed(), partial(attribute, graph.es), options)
    return replace(found, attribute=partial(attribute, graph.vs))


def _rustworkx(graph: Any, options: dict[str, Any]) -> Input:
    def attribute(payloads: Any, name: str, is_bare: bool = False) -> list[Any]:
        return [own.get(name) if isinstance(own, Mapping) else own if is_bare else None for own in payloads]

    indices = np.array(graph.node_indices(), np.int64)
    ends, is_directed = np.searchsorted(indices, np.array(graph.edge_list())), is_of(graph, "rustworkx", "PyDiGraph")
    vertices = Labels(indices, "vertex")
    found = _edges(vertices, ends, is_directed, lambda key: attribute(graph.edges(), key, True), options)
    return replace(found, attribute=partial(attribute, graph.nodes()))


def _matrix(matrix: Any, options: dict[str, Any]) -> Input:
    rows, columns = _inputs.shape_of(matrix)
    if rows != columns:
        raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}; set_cover takes elements by sets")
    vertices = Labels(range(rows), "vertex")
    directed = switch(options, "directed") if "directed" in options else None
    if directed is not False and not has_threshold(options):
        return Input(Recipe(Compressed("vertices", rows, *_inputs.compressed(matrix), bool(directed))), vertices, vertices)
    pairs, values = _inputs.entries(matrix, has_threshold(options))
    # A sparse matrix is a graph with lengths, as in scipy.sparse.csgraph. A dense one has each pair's distance.
    are_lengths = _inputs.is_sparse(matrix) and has_threshold(options)
    return _inputs.from_pairs(vertices, None, pairs, values, options, "edges" if are_lengths else "matrix", directed)


def _pairs(pairs: Any, options: dict[str, Any]) -> Input:
    rows = [] if isinstance(pairs, np.ndarray) else [items_of(row, "an edge") for row in pairs]
    if options.get("radius") == OPEN and all(len(row) == 2 for row in rows):
        del options["radius"]
    width = 3 if has_threshold(options) else 2
    for row in (row for row in rows if len(row) != width):
        raise ValueError(f"an edge is a pair, or with radius= or at_least= a pair and its value, not {row!r:.80}; "
                         "pass a matrix as a NumPy array")
    flat = pairs.ravel() if isinstance(pairs, np.ndarray) else [end for row in rows for end in row[:2]]
    vertices, ends = Labels.numbering(flat, "vertex", options.pop("vertices", None))
    return _edges(vertices, ends, switch(options, "directed"), lambda _: [row[2] for row in rows] if len(flat) == 2 * len(rows) else [None], options)
