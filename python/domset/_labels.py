"""The caller's own objects, and the indices that stand for them."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import warn
from ._keywords import DEFAULTS
from ._options import real

Order = Literal["given", "met", "none"]


def is_of(source: object, package: str, *classes: str) -> bool:
    """Whether it is of a class of that package, which need not be installed."""
    return any(
        kind.__module__.partition(".")[0] == package and (not classes or kind.__name__ in classes)
        for kind in type(source).__mro__
    )


def items_of(collection: Any, what: str) -> list[Any]:
    if isinstance(collection, str | bytes) or not isinstance(collection, Iterable):
        raise TypeError(f"{what} must be a collection such as a list, not {collection!r}")
    if has_no_order(collection):
        return sorted(collection, key=_sort_key)
    # NumPy would turn fine dates into numbers.
    is_dates = isinstance(collection, np.ndarray) and collection.dtype.kind in "mM" and np.datetime_data(collection.dtype)[0] == "ns"
    return list(collection.tolist() if hasattr(collection, "tolist") and not is_dates else collection)


def has_no_order(collection: Any) -> bool:
    """Whether it is a set whose order differs from one run of Python to the next, as one of texts does."""
    return isinstance(collection, set | frozenset) and len(collection) > 1 and not _have_fixed_hashes(collection)


def _have_fixed_hashes(items: Iterable[Any]) -> bool:
    kinds = set(map(type, items))
    if kinds <= {int} or str in kinds:
        return str not in kinds
    return all(_have_fixed_hashes(own) if isinstance(own, tuple | frozenset) else isinstance(own, numbers.Number) for own in items)


def _sort_key(item: Any) -> str:
    if isinstance(item, frozenset):
        return repr(sorted(map(_sort_key, item)))
    return item if isinstance(item, str) else repr(item)


def _is_missing(label: object) -> bool:
    return label is None or (isinstance(label, float | np.floating) and np.isnan(label)) or is_of(label, "pandas", "NAType", "NaTType")


def text_of(label: object) -> str:
    """Its name for the library: one line, and empty for a missing value."""
    text = "" if type(label) not in (str, int) and _is_missing(label) else str(label)
    return text if text.isprintable() else repr(text)[1:-1]


class Labels:
    """Distinct objects in an order. `noun` says what they are.

    The caller has "given" that order, or it is that in which they are first "met", or there is "none" to speak of.
    """

    def __init__(self, objects: Sequence[Any] | NDArray[Any], noun: str, order: Order = "given") -> None:
        self.objects, self.noun, self.order = objects, noun, order

    @classmethod
    def distinct(cls, objects: Any, noun: str) -> "Labels":
        labels = cls(items_of(objects, noun), noun)
        if len(labels.places) < len(labels):
            twice = next(label for place, label in enumerate(labels.objects) if labels.places[label] != place)
            raise ValueError(f"more than one {noun} is called {twice!r}")
        return labels

    @classmethod
    def numbering(cls, items: Any, noun: str, further: Any = None) -> tuple["Labels", NDArray[np.uint32]]:
        """The distinct ones among `further` and `items`, and the index of each item."""
        first = [] if further is None else items_of(further, f"the further {noun} names")
        if isinstance(items, np.ndarray) and items.dtype.kind in "iuU" and not first:
            if items.size and items.dtype.kind != "U" and items.min() >= 0 and items.max() < 4 * items.size:
                is_used = np.zeros(int(items.max()) + 1, bool)
                is_used[items] = True
                return cls(np.flatnonzero(is_used), noun), (np.cumsum(is_used, dtype=np.uint32) - np.uint32(1))[items]
            found, indices = np.unique(items, return_inverse=True)
            return cls(found, noun), indices.astype(np.uint32)
        items = items_of(items, noun) if isinstance(items, np.ndarray) else items
        try:
            labels = cls(list({**dict.fromkeys(first), **dict.fromkeys(items)}), noun)
        except TypeError as error:
            raise TypeError(f"each {noun} must be hashable: {error}") from None
        if has_no_order(further):
            labels.order = "none"
        elif len(labels) > len(first):
            labels.order = "met"
        # Looking at the types first saves a call for each label.
        if set(map(type, labels.objects)) - {int, str, tuple} and any(map(_is_missing, labels.objects)):
            raise ValueError(f"some {noun} is a missing value; drop those rows")
        return labels, np.fromiter(map(labels.places.__getitem__, items), np.uint32, len(items))

    def __len__(self) -> int:
        return len(self.objects)

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return dict(zip(self.all(), range(len(self)), strict=True))

    def all(self) -> list[Any]:
        return items_of(self.objects, self.noun)

    def at(self, indices: list[int]) -> list[Any]:
        if isinstance(self.objects, np.ndarray):
            return items_of(self.objects[indices], self.noun)
        return list(map(self.objects.__getitem__, indices))

    def find(self, labels: Any, keyword: str) -> list[int]:
        items = items_of(labels, keyword)
        if self._is_mask(list(labels.values()) if isinstance(labels, Mapping) else items):
            raise TypeError(f"{keyword} must list each {self.noun} by its name, and is no mask of True and False or 0 and 1")
        try:
            return [self.places[label] for label in items]
        except KeyError as error:
            raise ValueError(f"{keyword} has {error.args[0]!r}, but there is no such {self.noun}") from None

    def _is_mask(self, items: list[Any]) -> bool:
        if items and all(isinstance(item, bool | np.bool_) for item in items):
            return bool not in map(type, self.objects)
        return len(items) == len(self) > 2 and all(isinstance(item, numbers.Real) and item in (0, 1) for item in items)

    def names(self) -> list[str]:
        """For files and maps. They are distinct, and each is one line."""
        names = [text_of(label).strip()[:200] for label in self.all()]
        return names if all(names) and len(set(names)) == len(names) else [f"{n} #{i}" for i, n in enumerate(names)]

    def amounts(self, source: Any, keyword: str, default: Any) -> NDArray[Any] | list[str]:
        """Costs, weights or demands in this order. A mapping or a Series goes by its labels, and anything else by position."""
        if is_of(source, "pandas", "Series"):
            source = dict(zip(Labels.distinct(source.index, self.noun).all(), source.to_numpy(), strict=True))
        source = self._looked_up(source, keyword) if isinstance(source, Mapping) else self._by_position(source, keyword)
        if np.shape(source) != (len(self),):
            raise ValueError(f"{keyword} must have one number for each {self.noun}, so {len(self)}, not {np.shape(source)}")
        values = np.asarray(source)
        # Beside a float, NumPy may have rounded a large whole number.
        if values.dtype.kind in "biuf" and not np.ma.is_masked(source) and 0 <= values.min(initial=0) <= float(values.max(initial=0)) < 2**53:
            if values.dtype.kind != "f":
                return values.astype(np.uint64)
            return np.array(values if values.dtype.itemsize >= 8 else values.astype(str), np.float64)
        amounts = []
        for label, value in zip(self.all(), source, strict=True):
            is_missing = _is_missing(value) or value is np.ma.masked
            if is_missing and default is None:
                raise ValueError(f"{keyword} has nothing for the {self.noun} {label!r}; pass {DEFAULTS[keyword]}= for such")
            value = default if is_missing else int(value) if isinstance(value, bool) else value
            amounts.append(str(real(value, f"the {keyword[:-1]} of the {self.noun} {label!r}")))
        return amounts

    def _by_position(self, source: Any, keyword: str) -> Any:
        if self.order == "none" or isinstance(source, set | frozenset):
            raise TypeError(f"a Python set has no order; pass {keyword} as a dict")
        names = self.all() if self.order == "met" else []
        if all(isinstance(name, numbers.Integral) for name in names) and names != sorted(names):
            raise ValueError(f"the input has each {self.noun} in the order {names[:5]}, and not by number; pass {keyword} as a dict")
        return source if hasattr(source, "__array__") else items_of(source, keyword)

    def _looked_up(self, source: Mapping[Any, Any], keyword: str) -> list[Any]:
        if unknown := [label for label in source if label not in self.places]:
            if len(source) - len(unknown) < len(self):
                raise ValueError(f"{keyword} has {unknown[0]!r}, but there is no such {self.noun}")
            warn(f"{keyword} has {len(unknown)} names that are no {self.noun}, such as {unknown[0]!r}")
        return [source.get(label) for label in self.all()]
