"""Set covers and hitting sets: collections, DataFrames and matrices."""

from collections.abc import ItemsView, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _inputs, _tables
from ._inputs import Input
from ._labels import Labels, has_no_order, is_of, items_of
from ._options import is_path, switch
from ._recipe import Compressed, Recipe


def read_sets(sets: Any, options: dict[str, Any]) -> Input:
    if is_path(sets) or _tables.is_frame(sets):
        return replace(_tables.read(sets if is_path(sets) else _table(sets, options), options, "cover"), needs_hypergraph=True)
    if _is_matrix(sets):
        return _matrix(sets.T if switch(options, "transpose") else sets, options)
    names, elements, offsets, indices = _collections(sets, "set", "element", options.pop("elements", None))
    return Input(Recipe(Compressed("sets", len(elements), offsets, indices)), names, elements)


def read_hyperedges(hyperedges: Any, options: dict[str, Any]) -> Input:
    if is_path(hyperedges):
        return replace(_tables.read(hyperedges, options), needs_hypergraph=True)
    if _is_matrix(hyperedges) or _tables.is_frame(hyperedges):
        raise TypeError("hitting_set takes collections; pass the rows as lists, or give set_cover the matrix or table")
    names, vertices, offsets, indices = _collections(hyperedges, "hyperedge", "vertex", options.pop("vertices", None))
    return Input(Recipe(Compressed("elements", len(vertices), offsets, indices)), vertices, names)


def _is_matrix(source: Any) -> bool:
    return _inputs.is_sparse(source) or (isinstance(source, np.ndarray) and (source.dtype != object or source.ndim > 1))


def _collections(
    source: Any, outer: str, inner: str, further: Any
) -> tuple[Labels, Labels, NDArray[np.uint32], NDArray[np.uint32]]:
    """The names of the collections, their distinct members, and those of each in compressed rows."""
    if is_of(source, "networkx", "Graph"):
        raise TypeError("this is a graph; call dominating_set, or for a vertex cover hitting_set(graph.edges)")
    if is_of(source, "networkx", "OutEdgeView"):
        # It is a mapping to attributes. Called, it gives pairs, for a multigraph too.
        source = list(source())
    elif isinstance(source, ItemsView):
        source = dict(source)
    if isinstance(source, Mapping) or is_of(source, "pandas", "Series"):
        names, source = Labels.distinct(source.keys(), outer), [row for _, row in source.items()]
    else:
        source = items_of(source, f"the {outer}s")
        names = Labels(range(len(source)), outer)
    for row in (row for row in source if isinstance(row, Mapping)):
        raise TypeError(f"each {outer} must be a collection such as a list, not the mapping {row!r:.60}")
    rows = [items_of(row, f"each {outer}") for row in source]
    members, indices = Labels.numbering(list(chain.from_iterable(rows)), inner, further)
    if members.order == "met" and any(map(has_no_order, source)):
        members.order = "none"
    widths = set(map(len, rows))
    if len(widths) == 1 and max(widths) > len(members) and set(members.objects) <= {0, 1}:
        raise ValueError("these rows of zeros and ones look like a matrix; give set_cover a NumPy array of "
                         "elements by sets, or pass each collection as a set")
    return names, members, np.cumsum([0, *map(len, rows)]).astype(np.uint32), indices


def _matrix(matrix: Any, options: dict[str, Any]) -> Input:
    rows, columns = _inputs.shape_of(matrix)
    sets, elements = Labels(range(columns), "set"), Labels(range(rows), "element")
    if _inputs.has_threshold(options):
        pairs, values = _inputs.entries(matrix, True)
        return _inputs.from_pairs(sets, elements, pairs[:, ::-1], values, options, "entries" if _inputs.is_sparse(matrix) else "matrix")
    if getattr(matrix, "format", None) == "csc":
        return Input(Recipe(Compressed("sets", rows, *_inputs.compressed(matrix.T))), sets, elements)
    return Input(Recipe(Compressed("elements", columns, *_inputs.compressed(matrix))), sets, elements)


def _table(frame: Any, options: dict[str, Any]) -> _tables.Table:
    """Several columns of an element become one of tuples, and each item of a list in a cell gets a row."""
    if len(columns := list(options.get("columns", ()))) > 2:
        parts = [[part] for part in frame[columns[1:]].itertuples(index=False, name=None)]
        options["columns"] = columns[0], str(columns[1:])
        frame = frame.drop(columns=columns[1:]).assign(**{str(columns[1:]): parts})
    for title, cells in frame.items():
        kinds = set(map(type, cells)) if cells.dtype.kind == "O" else set()
        if title in options.get("columns", [title]) and any(issubclass(kind, list | set | frozenset | np.ndarray | range) for kind in kinds):
            frame = frame.assign(**{title: [items_of(own, "a cell") if has_no_order(own) else own for own in frame[title]]}).explode(title)
            options.setdefault("keep_columns", list(frame.columns))
    return _tables.table_of(frame, options.pop("elements", ()))
