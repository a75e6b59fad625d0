"""All that the extension module needs to build a problem. It can be pickled, and holds none of the caller's objects."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Layout = Literal["edges", "rows", "entries", "matrix"]
# It stands for the radius where the least one is sought.
OPEN = "least"


@dataclass(frozen=True)
class File:
    content: bytes
    name: str
    settings: list[tuple[str, list[Any]]]


@dataclass(frozen=True)
class Compressed:
    """A matrix in compressed rows."""

    rows_are: Literal["sets", "elements", "vertices"]
    columns: int
    offsets: NDArray[np.uint32]
    indices: NDArray[np.uint32]
    directed: bool = False


@dataclass(frozen=True)
class PairList:
    """The edges of a graph, or with `elements` the pairs of a set and an element."""

    count: int
    elements: int | None
    pairs: NDArray[np.uint32]
    directed: bool
    values: NDArray[np.float64] | None
    layout: Layout


@dataclass(frozen=True)
class Points:
    """Latitude and longitude, or x and y. NaN is not known. `epsg` is the code of a projection."""

    points: NDArray[np.float64]
    is_sphere: bool
    epsg: int | None = None
    names: list[str] | None = None


@dataclass(frozen=True)
class Trips:
    """Pairs with a distance each: of a site and a place, or with `nodes` the arcs of streets."""

    pairs: NDArray[np.uint32]
    distances: NDArray[np.float64]
    nodes: Points | None = None
    title: str | None = None


@dataclass(frozen=True)
class Frame:
    """The role of each column of a DataFrame. `pair` has the places of the two ends or coordinates."""

    titles: list[str]
    roles: list[str]
    pair: tuple[int, int] | None = None
    are_rows_sets: bool = False


@dataclass(frozen=True)
class TypedColumn:
    """A column of a DataFrame, and what its numbers show."""

    title: str
    is_numeric: bool = False
    is_whole: bool = False
    largest: float = 0.0


@dataclass
class Recipe:
    """`files` are those beside the main input, each with its keyword. They refer to `names` and `element_names`.

    `nodes` are the positions of a graph's vertices. `travel` is the keyword of the input that has the distances, if
    that is not the main one.
    """

    source: File | Compressed | PairList | Points
    radius: str | None = None
    at_least: float | None = None
    sites: Points | None = None
    files: list[tuple[str, File]] = field(default_factory=list)
    tables: list[tuple[str, Frame]] = field(default_factory=list)
    names: list[str] | None = None
    element_names: list[str] | None = None
    nodes: Points | None = None
    travel: str | None = None

    def file_names(self) -> dict[str, str]:
        main = {"": self.source.name} if isinstance(self.source, File) else {}
        return main | {keyword: file.name for keyword, file in self.files}


@dataclass
class Additions:
    """The inputs that come after the draft, as they add sites or refer to those."""

    files: list[tuple[str, File]] = field(default_factory=list)
    existing: Points | None = None
    trips: Trips | None = None
    towards_sites: bool = False


@dataclass(frozen=True)
class Asked:
    """The question, in indices."""

    distance: int
    total: bool
    connected: bool
    required: list[int]
    forbidden: list[int]
    targets: list[int] | None
    times: int
    skip_unreachable: bool
    budget: str | None
    cover: str | None
    least_radius: bool = False
    existing: list[int] = field(default_factory=list)
    then_distance: bool = False


@dataclass(frozen=True)
class Settings:
    """The limits of a search."""

    time_limit: float | None
    work_limit: int | None
    stop_when_stale: bool
    exact: bool
    algorithm: str
    threads: int
    seed: int
    starts: list[list[int]] = field(default_factory=list)
