"""The inputs as the extension module takes them. They can be pickled, and hold none of the caller's objects."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Layout = Literal["edges", "entries", "matrix"]
# It stands for the radius where the least one is sought.
OPEN = "least"


class File(NamedTuple):
    """Bytes, or columns with their titles, of which the first is an index."""

    content: bytes | list[tuple[str, NDArray[Any] | list[str]]]
    name: str
    settings: list[tuple[str, list[Any]]]


class Compressed(NamedTuple):
    """A matrix in compressed rows. It has `values` unless they are all the same."""

    rows_are: Literal["sets", "elements", "vertices"]
    columns: int
    offsets: NDArray[np.uint32]
    indices: NDArray[np.uint32]
    values: NDArray[np.float64] | None = None
    directed: bool = False


class PairList(NamedTuple):
    """The edges of a graph, or with `elements` the pairs of a set and an element."""

    sets: int
    elements: int | None
    pairs: NDArray[np.uint32]
    directed: bool | None
    values: NDArray[np.float64] | None
    layout: Layout


class Points(NamedTuple):
    """x and y in the reference `system` of that name."""

    points: NDArray[np.float64]
    system: str


class Trips(NamedTuple):
    """Pairs with a distance each: of a site and a place, or with `nodes` the arcs of streets."""

    pairs: NDArray[np.uint32]
    distances: NDArray[np.float64]
    nodes: Points | None = None
    title: str | None = None


@dataclass
class Recipe:
    """`files` are those beside the main input, by keyword. `travel` is the keyword of one that has the distances."""

    source: File | Compressed | PairList
    radius: str | None = None
    at_least: float | None = None
    keep_zeros: bool = False
    files: dict[str, File] = field(default_factory=dict)
    names: list[str] | None = None
    element_names: list[str] | None = None
    nodes: Points | None = None
    travel: str | None = None


class Additions(NamedTuple):
    """The inputs that come after the draft, as they add sites or refer to those."""

    files: dict[str, File]
    trips: Trips | None
    towards_sites: bool
    from_sites: bool
    snap: str | None
