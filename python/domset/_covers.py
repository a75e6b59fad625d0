"""Set covers and hitting sets: collections, DataFrames and matrices."""

from collections.abc import ItemsView, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files, _inputs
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
from ._recipe import Compressed, Recipe


def read_sets(sets: Any, options: dict[str, Any]) -> Input:
    if is_path(sets):
        return replace(_files.read(sets, options), needs_hypergraph=True)
    if is_frame(sets):
        return _frame(sets, options)
    if _is_matrix(sets):
        rows, columns = map(range, _inputs.shape_of(sets))
        return _matrix(sets, rows, columns, options)
    names, elements, offsets, indices = _collections(sets, "set", "element", options.pop("elements", None))
    return Input(Recipe(Compressed("sets", len(elements), offsets, indices)), names, elements)


def read_hyperedges(hyperedges: Any, options: dict[str, Any]) -> Input:
    if is_path(hyperedges):
        return replace(_files.read(hyperedges, options), needs_hypergraph=True)
    if _is_matrix(hyperedges) or is_frame(hyperedges):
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


def _matrix(matrix: Any, rows: Any, columns: Any, options: dict[str, Any]) -> Input:
    if switch(options, "transpose"):
        matrix, rows, columns = matrix.T, columns, rows
    sets, elements = (Labels(side, noun) if isinstance(side, range) else Labels.distinct(side, noun)
                      for side, noun in ((columns, "set"), (rows, "element")))
    if threshold := Threshold.of(options):
        pairs, values = _inputs.entries(matrix, threshold)
        return _inputs.from_pairs((sets, elements), pairs[:, ::-1], False, threshold, values,
                                  "entries" if _inputs.is_sparse(matrix) else "matrix")
    if getattr(matrix, "format", None) == "csc":
        source = Compressed("sets", len(elements), *_inputs.compressed(matrix.T))
    else:
        source = Compressed("elements", len(sets), *_inputs.compressed(matrix))
    return Input(Recipe(source), sets, elements)


def _frame(frame: Any, options: dict[str, Any]) -> Input:
    columns, measure = columns_of(options, allows_more=True), measure_of(options)
    found, sides = [titled(frame, meaning) for meaning in ("set", "element")], titled(frame, "sides")
    if all(dtype == object for dtype in frame.dtypes) and frame.map(_is_bit).all(axis=None):
        frame = frame.astype(float)
    # In a matrix such titles are the names of sets, and its rows have names too.
    is_matrix = not is_of(frame.index, "pandas", "RangeIndex") and frame.index.dtype.kind not in "iu" and all(
        dtype.kind in "biuf" for dtype in frame.dtypes)
    if columns is None and sides and not is_matrix:
        columns = sides
        used = [*columns, *(options[key] for key in ("value", "costs", "weights") if isinstance(options.get(key), str))]
        rest = [title for title in frame.columns if title not in used]
        if measure and "value" not in options and (likely := value_column(frame, rest, measure)) is not None:
            options["value"] = rest.pop(rest.index(likely))
        if rest and measure and "value" in options:
            warn(f"the columns {rest} are not used")
        elif rest:
            raise ValueError(f"the columns {rest} would not be used; pass value= for one that says whether a row "
                             f"counts, columns={(columns[0], *rest, columns[1])} if they are a part of the element, "
                             f"or columns={tuple(columns)} if every row counts")
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if columns is None and not is_numeric and frame.shape[1] == 2 and not any(dtype.kind in "bf" for dtype in frame.dtypes):
        columns = list(frame.columns)[:: -1 if frame.columns[0] in found[1] or frame.columns[1] in found[0] else 1]
    if columns is not None and len(columns) > 2:
        element = tuple(columns[1:])
        parts = list(zip(*(cells_of(frame, title).tolist() for title in element), strict=True))
        frame = frame.drop(columns=list(element)).assign(**{str(element): [[part] for part in parts]})
        columns = [columns[0], str(element)]
    if columns is not None:
        return _long(frame, columns[:: -1 if switch(options, "transpose") else 1], options)
    advice = "for a set and an element on each row, pass columns=; a matrix has its names in the index"
    matrix = numbers_of(frame, f"{advice}, and its entries")
    if not measure and not np.isin(np.nan_to_num(matrix), (0, 1)).all():
        raise ValueError(f"the table holds more than zeros and ones; {advice}, and no sums; "
                         "pass at_least=1 for counts, or radius= for distances")
    are_rows_sets = options.get("transpose") is True
    rows, columns = without_margins(frame, matrix, int(not are_rows_sets), options)
    roles = replace(account(frame.columns, {"entries": list(frame.columns[columns])}, {}), are_rows_sets=are_rows_sets)
    if not (rows.all() and columns.all()):
        frame, matrix = frame.loc[rows, columns], matrix[np.ix_(rows, columns)]
    return _matrix(matrix, frame.index, frame.columns, options).from_table(roles)


def _is_bit(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number | np.bool_) and cell in (0, 1)


def _holds_lists(cells: Any) -> bool:
    """A tuple or a text is a name."""
    kinds = set(map(type, cells)) if cells.dtype.kind == "O" else set()
    return any(issubclass(kind, Iterable) and not issubclass(kind, str | bytes | tuple) for kind in kinds)


def _refuse_doubtful_names(cells: Any, others: Any) -> None:
    """Beside a column without repeats, a tuple or a text with separators may as well be a list."""
    if cells.dtype.kind not in "OU" or not others.is_unique:
        return
    for cell in cells:
        if isinstance(cell, tuple) or (isinstance(cell, str) and {*cell} & {*",;|"}):
            raise ValueError(f"in the column {cells.name!r}, {cell!r:.60} could be one name or several; "
                             "put a list in each cell, as str.split() does, even if it is of one name")


def _long(frame: Any, columns: list[Any], options: dict[str, Any]) -> Input:
    """A set and an element, or a list of either, on each row."""
    sides = [column_of(frame, title) for title in columns]
    used = {"sets": columns[:1], "elements": columns[1:], "value": [options["value"]] if "value" in options else []}
    roles = account(frame.columns, used, options)
    listed = [cells.name for cells in sides if _holds_lists(cells)]
    for title in listed:
        frame = frame.explode(title)
    if not listed:
        _refuse_doubtful_names(sides[0], sides[1])
        _refuse_doubtful_names(sides[1], sides[0])
    sets, left = Labels.numbering(cells_of(frame, columns[0]), "set")
    elements, right = Labels.numbering(cells_of(frame, columns[1]), "element", options.pop("elements", None))
    pairs, threshold, values = np.column_stack([left, right]), Threshold.of(options), None
    if "value" in options:
        values = numbers_of(column_of(frame, options.pop("value")), "the column of values")
        pairs = pairs if threshold else pairs[np.nan_to_num(values) != 0]
    elif threshold:
        raise ValueError("name the column of distances or scores with value=")

    def attribute(labels: Labels, indices: NDArray[np.uint32], title: str) -> dict[Any, Any]:
        cells = column_of(frame, title)
        is_given = cells.notna().to_numpy()
        known: dict[Any, Any] = {}
        for label, value in zip(labels.at(indices[is_given].tolist()), cells[is_given].tolist(), strict=True):
            if known.setdefault(label, value) != value:
                raise ValueError(f"the {labels.noun} {label!r} has more than one value in the column {title!r}")
        return known

    found = _inputs.from_pairs((sets, elements), pairs, False, threshold, values)
    found.of_sets, found.of_elements = partial(attribute, sets, left), partial(attribute, elements, right)
    return found.from_table(roles)
