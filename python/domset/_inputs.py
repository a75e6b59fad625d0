"""What all kinds of input become, and matrices. Each reader takes the options that it uses out of the dict."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._labels import Labels, is_of
from ._options import length, real, switch
from ._recipe import Layout, PairList, Recipe


@dataclass
class Input:
    """The labels are None where the library reads the names. `tables` has the caller's objects for those."""

    recipe: Recipe
    sets: Labels | None = None
    elements: Labels | None = None
    attribute: Callable[[str], Any] | None = None
    tables: dict[str, Any] = field(default_factory=dict)
    needs_hypergraph: bool = False
    crs: Any = None


def has_threshold(options: dict[str, Any]) -> bool:
    return "radius" in options or "at_least" in options


def threshold_of(options: dict[str, Any]) -> tuple[str | None, float | None, bool]:
    """The radius, the least score, and whether each zero is a distance."""
    if "radius" in options and "at_least" in options:
        raise ValueError("radius= does not work with at_least=")
    least = float(real(options.pop("at_least"), "at_least", -math.inf)) if "at_least" in options else None
    return length(options, "radius"), least, switch(options, "keep_zeros")


def numbers_of(source: Any, what: str) -> NDArray[np.float64]:
    """A missing value becomes NaN, and a narrow float the short number that it stands for."""
    kinds = set(map(type, source)) if isinstance(source, list) else {source.dtype.type}
    if kinds & {np.timedelta64, np.datetime64}:
        raise TypeError(f"{what} must be numbers, not durations or dates; convert them, as with .dt.total_seconds()")
    try:
        numbers = np.array(source, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{what} must be numbers below 1e308: {error}") from None
    for narrow in kinds & {np.float16, np.float32}:
        distinct, places = np.unique(numbers, return_inverse=True)
        with np.errstate(over="ignore"):
            rounded = distinct.astype(narrow)
        numbers = np.where(rounded == distinct, rounded.astype(str).astype(np.float64), distinct)[places].reshape(numbers.shape)
    return numbers


def from_pairs(
    sets: Labels, elements: Labels | None, pairs: NDArray[Any], values: NDArray[np.float64] | None,
    options: dict[str, Any], layout: Layout, directed: bool | None = False,
) -> Input:
    """Edges if there are no `elements`, and else pairs of a set and an element."""
    count = None if elements is None else len(elements)
    source = PairList(len(sets), count, np.ascontiguousarray(pairs, np.uint32).ravel(), directed, values, layout)
    return Input(Recipe(source, *threshold_of(options)), sets, sets if elements is None else elements)


def is_sparse(source: object) -> bool:
    return is_of(source, "scipy") and hasattr(source, "tocsr")


def shape_of(matrix: Any) -> tuple[int, int]:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {matrix.shape}")
    rows, columns = map(int, matrix.shape)
    _native.check_memory(rows + columns, int(matrix.nnz) if is_sparse(matrix) else 0, 1)
    return rows, columns


def entries(matrix: Any, keeps_zeros: bool) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The row and column of each entry, and its value."""
    if is_sparse(matrix):
        listed = matrix.tocsr(copy=True)
        listed.sum_duplicates()
        pairs, values = np.column_stack([listed.tocoo().row, listed.indices]), listed.data
    else:
        is_given = ~np.ma.getmaskarray(matrix) & (keeps_zeros | (np.asarray(matrix) != 0))
        pairs, values = np.argwhere(is_given), np.asarray(matrix)[is_given]
    values = numbers_of(values, "the entries of a matrix")
    is_kept = ~np.isnan(values) if keeps_zeros else np.isfinite(values) & (values != 0)
    return pairs[is_kept], values[is_kept]


def compressed(matrix: Any) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.float64] | None]:
    """The offsets and indices of the rows, and the values unless they are all the same."""
    if is_sparse(matrix) and (rows := matrix.tocsr()).nnz < 2**31 and (rows.data[: rows.nnz] == 1).all():
        return rows.indptr.astype(np.uint32), rows.indices[: rows.nnz].astype(np.uint32), None
    pairs, values = entries(matrix, False)
    return np.searchsorted(pairs[:, 0], np.arange(matrix.shape[0] + 1)).astype(np.uint32), pairs[:, 1].astype(np.uint32), values
