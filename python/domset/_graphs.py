"""Graphs: those of NetworkX, igraph and rustworkx, matrices, pairs and adjacency dicts."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files, _inputs, _places, _travel
from ._errors import warn
from ._frames import (
    account,
    cells_of,
    column_of,
    columns_of,
    is_frame,
    measure_of,
    titled,
    value_column,
    without_margins,
)
from ._inputs import Input, Threshold, numbers_of
from ._labels import Labels, has_no_order, is_of, items_of
from ._options import is_path, switch
from ._recipe import OPEN, Compressed, Layout, Recipe


def read(graph: Any, options: dict[str, Any]) -> Input:
    if is_path(graph):
        return _files.read(graph, options)
    for package, reader in ("networkx", _networkx), ("igraph", _igraph), ("rustworkx", _rustworkx):
        if is_of(graph, package, "Graph", "PyGraph", "PyDiGraph"):
            return reader(graph, options)
    if is_frame(graph):
        return _frame(graph, options)
    if is_of(graph, "pandas", "Series"):
        raise TypeError("a Series could hold pairs or neighbours; pass its tolist() for pairs, or its to_dict() for neighbours")
    if _inputs.is_sparse(graph) or (isinstance(graph, np.ndarray) and _is_matrix(graph)):
        return _matrix(graph, Labels(range(_inputs.shape_of(graph)[0]), "vertex"), options)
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
    if not callable(edges):
        if getattr(edges, "keys", False):
            raise ValueError("the keys of a multigraph are no lengths or scores; pass the graph itself")
        return _pairs(list(edges), options)
    if not measure_of(options):
        return _pairs(list(edges()), options)
    return _pairs(list(edges(data=options.setdefault("value", "weight"))), options)


def _refuse_doubt(array: NDArray[Any]) -> None:
    if array.shape == (2, 2) and array.dtype.kind in "iuf" and not np.isin(array, (0, 1)).all():
        raise ValueError("an array of 2 by 2 could be two pairs or a matrix; pass a list of pairs, or a sparse matrix")


def _is_matrix(array: NDArray[Any]) -> bool:
    _refuse_doubt(array)
    return array.ndim != 2 or array.shape[1] != 2 or (array.shape == (2, 2) and array.dtype.kind in "biuf")


def _edges(
    vertices: Labels, ends: NDArray[Any], is_directed: bool, value: Callable[[Any], Any], options: dict[str, Any],
    layout: Layout = "edges",
) -> Input:
    """`value` gives the attribute of each edge. An undirected graph stays so under directed=True."""
    is_directed &= "directed" not in options or switch(options, "directed")
    options.pop("directed", None)
    if not (threshold := Threshold.of(options)):
        return _inputs.from_pairs((vertices, None), ends, is_directed)
    name = options.pop("value", "weight")
    values = numbers_of(value(name), f"the attribute {name!r} of the edges")
    if values.size and np.isnan(values).all():
        if threshold.radius == OPEN and name == "weight":
            return _inputs.from_pairs((vertices, None), ends, is_directed)
        raise ValueError(f"no edge has the attribute {name!r}; name that of the lengths or scores with value=")
    return _inputs.from_pairs((vertices, None), ends, is_directed, threshold, values, layout)


def _with_attributes(found: Input, vertices: Labels, values: Callable[[str], Iterable[Any]]) -> Input:
    def attribute(name: str) -> dict[Any, Any]:
        known = {label: v for label, v in zip(vertices.all(), values(name), strict=True) if v is not None}
        if len(vertices) and not known:
            raise ValueError(f"no vertex has the attribute {name!r}")
        return known

    found.of_sets = found.of_elements = attribute
    return found


def _networkx(graph: Any, options: dict[str, Any]) -> Input:
    vertices = Labels(list(graph), "vertex", "met")
    ends = np.fromiter(map(vertices.places.__getitem__, chain.from_iterable(graph.edges())), np.uint32)
    found = _edges(vertices, ends, graph.is_directed(), lambda key: [v for *_, v in graph.edges(data=key)], options)
    found.recipe.nodes = _travel.positions(graph)
    return _with_attributes(found, vertices, lambda name: (value for _, value in graph.nodes(data=name)))


def _igraph(graph: Any, options: dict[str, Any]) -> Input:
    def attribute(sequence: Any, name: str) -> Any:
        return sequence[name] if name in sequence.attributes() else [None] * len(sequence)

    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    vertices, ends = Labels.distinct(names, "vertex"), np.array(graph.get_edgelist())
    found = _edges(vertices, ends, graph.is_directed(), partial(attribute, graph.es), options)
    return _with_attributes(found, vertices, partial(attribute, graph.vs))


def _rustworkx(graph: Any, options: dict[str, Any]) -> Input:
    def attribute(payloads: Any, name: str, is_bare: bool = False) -> list[Any]:
        return [own.get(name) if isinstance(own, Mapping) else own if is_bare else None for own in payloads]

    indices = np.array(graph.node_indices(), np.int64)
    ends, is_directed = np.searchsorted(indices, np.array(graph.edge_list())), is_of(graph, "rustworkx", "PyDiGraph")
    vertices = Labels(indices, "vertex")
    found = _edges(vertices, ends, is_directed, lambda key: attribute(graph.edges(), key, True), options)
    return _with_attributes(found, vertices, lambda name: attribute(graph.nodes(), name))


def _matrix(matrix: Any, vertices: Labels, options: dict[str, Any]) -> Input:
    if _inputs.shape_of(matrix) != (len(vertices), len(vertices)):
        raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}; set_cover takes elements by sets")
    is_decided, is_directed, threshold = "directed" in options, switch(options, "directed"), Threshold.of(options)
    if not threshold and (is_directed or not is_decided):
        source = Compressed("vertices", len(vertices), *_inputs.compressed(matrix), is_directed)
        return Input(Recipe(source), vertices, vertices)
    pairs, values = _inputs.entries(matrix, threshold)
    if not is_decided:
        back = np.lexsort(pairs.T)
        if not (np.array_equal(pairs[back, ::-1], pairs) and np.allclose(values[back], values, rtol=1e-12, atol=0)):
            raise ValueError("the matrix is not symmetric; pass directed=True if a row reaches its columns, "
                             "or directed=False if each entry counts both ways")
    # A sparse matrix is a graph with lengths, as in scipy.sparse.csgraph. A dense one has each pair's distance.
    layout: Layout = "edges" if _inputs.is_sparse(matrix) else "matrix"
    return _inputs.from_pairs((vertices, None), pairs, is_directed, threshold, values, layout)


def _pairs(pairs: Any, options: dict[str, Any], value: Callable[[Any], Any] | None = None, layout: Layout = "edges") -> Input:
    if not isinstance(pairs, np.ndarray):
        rows = [items_of(row, "an edge") for row in pairs]
        if options.get("radius") == OPEN and all(len(row) == 2 for row in rows):
            del options["radius"]
        width = 3 if "radius" in options or "at_least" in options else 2
        for row in (row for row in rows if len(row) != width):
            raise ValueError(f"an edge is a pair, or with radius= or at_least= a pair and its value, not {row!r:.80}; "
                             "pass a matrix as a NumPy array")
        pairs, value = [end for row in rows for end in row[:2]], lambda _: [row[2] for row in rows]
    flat = pairs.ravel() if isinstance(pairs, np.ndarray) else pairs
    vertices, ends = Labels.numbering(flat, "vertex", options.pop("vertices", None))
    return _edges(vertices, ends, switch(options, "directed"), value or (lambda _: [None]), options, layout)


def _frame(frame: Any, options: dict[str, Any]) -> Input:
    columns = columns_of(options)
    if columns is None and frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns):
        matrix = numbers_of(frame.loc[:, frame.index], "the entries of a matrix")
        if list(frame.columns) == [0, 1]:
            _refuse_doubt(matrix)
        rows, _ = without_margins(frame.loc[:, frame.index], matrix, None, options)
        found = _matrix(matrix[np.ix_(rows, rows)], Labels.distinct(frame.index if rows.all() else frame.index[rows], "vertex"), options)
        return found.from_table(account(frame.columns, {"entries": list(frame.columns)}, {}))
    is_given, columns = columns is not None, columns or titled(frame, "ends")
    if not columns and _places.has_degrees(frame):
        raise ValueError("this is a table of places; call cover_places with a radius")
    columns = columns or list(frame.columns)
    if len(columns) != 2:
        raise ValueError("name the two columns with the ends of the edges, as in columns=('source', 'target')")
    rest = [title for title in frame.columns if title not in columns]
    if options.get("radius") == OPEN and not rest:
        del options["radius"]
    if measure := measure_of(options):
        likely = None if "weight" in rest else value_column(frame, rest, measure)
        options.setdefault("value", "weight" if likely is None else likely)
    elif rest and not is_given:
        warn(f"each row is an edge, and the columns {rest} are not used; radius= or at_least= would use one")
    ends = [cells_of(frame, title) for title in columns]
    both = np.column_stack(ends if ends[0].dtype == ends[1].dtype else [end.astype(object) for end in ends])
    roles = account(frame.columns, {"ends": columns, "value": [options["value"]] if "value" in options else []}, {})
    return _pairs(both, options, partial(column_of, frame), "rows").from_table(roles)
