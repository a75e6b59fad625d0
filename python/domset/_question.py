"""The keywords of a question, and the question and the limits of a search as the extension module takes them."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict


class QuestionOptions(TypedDict, total=False):
    targets: Iterable[Hashable] | os.PathLike[str] | None
    times: int
    demands: Any
    exempt_chosen: bool
    skip_unreachable: bool
    distance: int
    total: bool
    connected: bool
    independent: bool
    least_radius: bool
    least_mean: bool
    existing: Any
    then: Literal["distance"] | None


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
    least_mean: bool = False
    independent: bool = False
    demands: list[int] | None = None
    exempt_chosen: bool = False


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
    target: str | None = None
