from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypedDict

from numpy.typing import NDArray

from ._question import Asked, Settings
from ._recipe import Additions, Recipe

VERSION: str

class Refusal(ValueError): ...

class Name(TypedDict):
    shown: str
    set: int | None
    element: int | None

class Literal(TypedDict):
    literal: str

# An int is a line.
Argument: TypeAlias = bool | int | str | Literal
Advice: TypeAlias = list[tuple[str, list[Argument]]]
Part: TypeAlias = str | Name | Advice
Amounts: TypeAlias = NDArray[Any] | list[str] | None

class Remark(TypedDict):
    input: str
    line: int | None
    parts: list[Part]
    choices: list[tuple[Advice, list[Part]]]
    preview: list[str]

class Objective(TypedDict):
    measure: str
    is_maximised: bool
    value: str
    bound: str

class Weights(TypedDict):
    covered: str
    total: str

class Found(TypedDict):
    sets: list[int]
    cost: str
    objective: Objective
    weights: Weights | None
    stop_reason: str
    fault: str | None

class SiteRow(TypedDict):
    site: int
    is_existing: bool
    places: int
    weight: str
    mean_distance: float | None
    largest_distance: float | None
    lost_weight: str
    cost: str

class PlaceRow(TypedDict):
    set: int | None
    distance: float | None
    count: int
    count_limit: int | None
    nearest_set: int | None
    nearest_distance: float | None

class Positions(TypedDict):
    points: list[list[float]]
    epsg: int | None

class Model:
    def counts(self) -> list[int]: ...
    def count_pairs(self) -> int | None: ...
    def has_places(self) -> bool: ...
    def describe(self) -> list[Part]: ...
    def check_reach(self) -> None: ...
    def gaps(self) -> list[Remark]: ...
    def idle_weights(self) -> Remark | None: ...
    def covered_by(self, set: int) -> list[int]: ...
    def flaw(self, sets: list[int]) -> list[Part] | None: ...
    def weigh(self, sets: list[int]) -> list[str]: ...
    def assign(self, sets: list[int]) -> list[PlaceRow]: ...
    def existing(self) -> list[int]: ...
    def names(self, first: int) -> list[bytes]: ...
    def mean_distance(self, sets: list[int]) -> float | None: ...
    def summarise(self, sets: list[int]) -> list[SiteRow]: ...
    def positions(self, sets: list[int] | None) -> Positions | None: ...
    def draw_map(self, sets: list[int], verdict: str, names: list[str]) -> str | None: ...
    def mean_distance_of_all(self, sets: list[int]) -> float | None: ...
    def distances(self) -> bytes: ...
    def matrix(self) -> list[bytes]: ...
    def export(self, is_mps: bool, names: list[str], element_names: list[str]) -> bytes: ...

class Draft:
    def is_hypergraph(self) -> bool: ...
    def names(self, of_elements: bool) -> list[bytes]: ...
    def name_columns(self, of_elements: bool) -> tuple[str, list[int], bool]: ...
    def system(self) -> str | None: ...
    def build(
        self, asked: Asked, costs: Amounts, weights: Amounts, are_hyperedges: bool, additions: Additions | None
    ) -> tuple[Model, list[Remark]]: ...

def draft(recipe: Recipe) -> Draft: ...
def solve(
    model: Model, settings: Settings, on_state: Callable[[float, str, str, Objective, Weights | None], None]
) -> tuple[Found, BaseException | None]: ...
def classify(model: Model, settings: Settings) -> tuple[list[str], BaseException | None]: ...
def curve(
    model: Model, settings: Settings, on_state: Callable[[float, str, int, int, str], None]
) -> tuple[tuple[list[tuple[list[str], float, list[int]]], str, str], BaseException | None]: ...
def enumerate(
    model: Model, settings: Settings, limit: int | None
) -> tuple[tuple[list[list[int]], str | None, bool], BaseException | None]: ...
def check_memory(rows: int, entries: int, threads: int) -> None: ...
def draw_chart(title: str, axes: Sequence[str], rows: Sequence[Sequence[float]]) -> str: ...
def main(words: list[str]) -> int: ...
