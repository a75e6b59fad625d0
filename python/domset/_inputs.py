"""What all kinds of input become, and what their readers share: numbers and matrices.

Each reader takes the options that it uses out of the dict, so that the caller can refuse the rest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import warn
from ._labels import Labels, is_of
from ._options import real
from ._recipe import Frame, Layout, PairList, Points, Recipe

# For the name of an attribute or a column, its values in order or by label.
Attributes = Callable[[str], Any]


@dataclass
class Input:
    """The labels are None where a file has the names.

    `crs` is the reference system of a GeoDataFrame of places. `existing` has the sites that exist, if they come as a
    table, and their labels.
    """

    recipe: Recipe
    sets: Labels | None = None
    elements: Labels | None = None
    of_sets: Attributes | None = None
    of_elements: Attributes | None = None
    needs_hypergraph: bool = False
    crs: Any = None
    existing: tuple[Points, Labels] | None = None

    def from_table(self, frame: Frame, keyword: str = "") -> "Input":
        self.recipe.tables.append((keyword, frame))
        return self


@dataclass(frozen=True)
class Threshold:
    radius: str | None
    at_least: float | None

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Threshold | None":
        radius, least = options.pop("radius", None), options.pop("at_least", None)
        if radius is not None and least is not None:
            raise ValueError("radius= does not work with at_least=")
        if radius is not None:
            return cls(radius if isinstance(radius, str) else str(real(radius, "radius")), None)
        return None if least is None else cls(None, float(real(least, "at_least", -math.inf)))


def numbers_of(source: Any, what: str) -> NDArray[np.float64]:
    """A missing value becomes NaN, and a narrow float the short number that it stands for."""
    dtypes: list[Any] = list(source.dtypes) if is_of(source, "pandas", "DataFrame") else [getattr(source, "dtype", None)]
    if isinstance(source, list):
        dtypes = [np.dtype(kind) for kind in set(map(type, source)) if issubclass(kind, np.generic)]
    if any(getattr(dtype, "kind", "") in ("m", "M") for dtype in dtypes):
        raise TypeError(f"{what} must be numbers, not durations or dates; convert them, as with .dt.total_seconds()")
    try:
        if is_of(source, "pandas"):
            source = source.to_numpy(dtype=np.float64, na_value=np.nan)
        numbers = np.array(source, dtype=np.float64, order="C")
        for size in {dtype.itemsize for dtype in dtypes if getattr(dtype, "kind", "") == "f" and dtype.itemsize < 8}:
            numbers = _shortened(numbers, np.dtype(f"f{size}"))
        return numbers
    except (TypeError, ValueError) as error:
        raise TypeError(f"{what} must be numbers: {error}") from None
    except OverflowError:
        raise ValueError(f"{what} must be numbers below 1e308") from None


def _shortened(numbers: NDArray[np.float64], narrow: np.dtype[Any]) -> NDArray[np.float64]:
    """Each number of the `narrow` type becomes the decimal with the fewest digits that rounds to it."""
    with np.errstate(all="ignore"):
        original = numbers.astype(narrow)
        is_open = (original == numbers) & (numbers != np.rint(numbers))
        magnitude = np.floor(np.log10(np.abs(numbers)))
        sure_digits = np.finfo(narrow).precision
        for digits in range(sure_digits, sure_digits + 3):
            scale = 10.0 ** (digits - 1 - magnitude)
            short = np.rint(numbers * scale) / scale
            fits = is_open & (short.astype(narrow) == original)
            numbers, is_open = np.where(fits, short, numbers), is_open & ~fits
    return numbers


def from_pairs(
    sides: tuple[Labels, Labels | None],
    pairs: NDArray[Any],
    directed: bool = False,
    threshold: Threshold | None = None,
    values: NDArray[np.float64] | None = None,
    layout: Layout = "entries",
) -> Input:
    """Edges if there is no second side, and else pairs of a set and an element."""
    (sets, elements), radius, least = sides, None, None
    pairs = np.ascontiguousarray(pairs, np.uint32).reshape(-1, 2)
    if threshold and values is not None:
        radius, least = threshold.radius, threshold.at_least
        is_bad = ((values < 0) & (radius is not None)) | (np.isnan(values) & (layout == "edges"))
        for place in np.flatnonzero(is_bad)[:1].tolist():
            ends = (*sets.at([pairs[place, 0]]), *(sets if elements is None else elements).at([pairs[place, 1]]))
            raise ValueError(f"the pair {ends!r} has the value {values[place]}, which is negative or missing")
    count = None if elements is None else len(elements)
    source = PairList(len(sets), count, pairs.ravel(), directed, values if threshold else None, layout)
    return Input(Recipe(source, radius, least), sets, sets if elements is None else elements)


def is_sparse(source: object) -> bool:
    return is_of(source, "scipy") and hasattr(source, "tocsr")


def shape_of(matrix: Any) -> tuple[int, int]:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {matrix.shape}")
    rows, columns = map(int, matrix.shape)
    _native.check_memory(rows + columns, int(matrix.nnz) if is_sparse(matrix) else 0, 1)
    return rows, columns


def _is_entry(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype.kind not in "biuf":
        values = numbers_of(values, "the entries of a matrix")
    is_entry: NDArray[np.bool_] = values != 0
    return is_entry & np.isfinite(values) if values.dtype.kind == "f" else is_entry


def _warn_of_unused(values: NDArray[Any]) -> None:
    """For the entries of a matrix without a threshold."""
    if (values != 1).any():
        warn("the matrix holds more than zeros and ones, and each entry that is not zero counts alike; "
             "radius= or at_least= would use their values")


def entries(matrix: Any, threshold: Threshold | None) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The row and column of each entry, and its value. Zero is one only under a threshold."""
    if is_sparse(matrix):
        listed = matrix.tocsr(copy=True)
        listed.sum_duplicates()
        listed = listed.tocoo()
        pairs, values = np.column_stack([listed.row, listed.col]), numbers_of(listed.data, "the entries")
        is_kept = ~np.isnan(values) if threshold else _is_entry(values)
        pairs, values = pairs[is_kept], values[is_kept]
    else:
        dense = np.where(np.ma.getmaskarray(matrix), np.nan, matrix.data) if np.ma.isMaskedArray(matrix) else np.asarray(matrix)
        dense = numbers_of(dense, "the entries of a matrix") if threshold else dense
        is_kept = ~np.isnan(dense) if threshold else _is_entry(dense)
        pairs, values = np.argwhere(is_kept), dense[is_kept].astype(np.float64)
    if not threshold:
        _warn_of_unused(values)
    return pairs, values


def compressed(matrix: Any) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The offsets and indices of the rows."""
    if is_sparse(matrix):
        rows = matrix.tocsr()
        if rows.nnz >= 2**31:
            raise ValueError("the matrix has too many entries")
        # Repeated entries add up, and with mixed signs perhaps to zero.
        values = rows.data[: rows.nnz]
        extremes = np.array([values.min(initial=1), values.max(initial=1)])
        if _is_entry(extremes).all() and (extremes > 0).all():
            _warn_of_unused(extremes)
            return rows.indptr.astype(np.uint32), rows.indices[: rows.nnz].astype(np.uint32)
    pairs, _ = entries(matrix, None)
    return np.searchsorted(pairs[:, 0], np.arange(matrix.shape[0] + 1)).astype(np.uint32), pairs[:, 1].astype(np.uint32)
