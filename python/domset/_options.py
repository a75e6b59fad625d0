"""The keywords: their types, their checks, and the form in which the extension module takes them."""

import difflib
import math
import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from decimal import ROUND_FLOOR, Decimal
from typing import Any, Literal, TypedDict

import numpy as np

from ._progress import Progress
from ._question import QuestionOptions, Settings

DEFAULT_TIME_LIMIT = 295.0
COST_DIGITS = 18

Picked = Sequence[Any] | Mapping[str, Any] | str | int
Switch = bool | Mapping[str, bool] | None
Names = Iterable[Hashable] | os.PathLike[str] | None
Number = float | Decimal | None
Shown = bool | Callable[[Progress], object] | None


class InputOptions(TypedDict, total=False):
    """How the input is read. Those after `sites` are for files and DataFrames."""

    directed: bool | None
    vertices: Names
    elements: Iterable[Hashable] | None
    columns: Sequence[Hashable] | None
    names: str | None
    at_least: float | None
    value: Hashable | None
    transpose: bool
    distances: Any
    network: Any
    towards_sites: bool
    from_sites: bool
    snap: float | str | None
    keep_zeros: bool
    coordinates: Literal["degrees", "plane"] | None
    default_cost: Number
    default_weight: Number
    existing_columns: Sequence[str | int] | None
    existing_names: str | None
    sites: Any
    format: str | None
    header: Switch
    row_names: Switch
    comments: Switch
    skip_columns: Picked
    keep_columns: Picked
    skip_rows: Picked
    keep_rows: Picked
    split: str | None
    sheet: str | Mapping[str, str] | None
    decimal_mark: str | None
    own_costs: bool
    unit_costs: bool
    site_columns: Sequence[str | int] | None
    site_names: str | None
    cost_columns: Sequence[str | int] | None
    weight_column: str | None
    demand_column: str | None
    vertex_column: str | int | None


class ProblemOptions(InputOptions, QuestionOptions, total=False):
    """What is read and asked, beyond the keywords that stand in the signatures."""


class Limits(TypedDict, total=False):
    """For every search."""

    time_limit: float | None
    work_limit: int | None
    threads: int
    seed: int


class SearchOptions(TypedDict, total=False):
    """For the search for one set, beyond the keywords that stand in the signatures."""

    work_limit: int | None
    target: Number
    algorithm: Literal["auto", "hedom5", "greedy", "annealing"]
    start: Iterable[Hashable] | None
    starts: Iterable[Iterable[Hashable]] | None
    executor: Executor | None
    workers: int | None
    rounds: int


class Options(ProblemOptions, SearchOptions, total=False):
    """All keywords that do not stand in the signatures."""


def given(options: Mapping[str, Any], kind: Any, named: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The keywords that are not None. `kind` is the TypedDict of `options`, and `named` are those in the signature."""
    for name in options:
        if name not in kind.__optional_keys__:
            near = difflib.get_close_matches(name, [*kind.__optional_keys__, *(named or {})], 1)
            raise TypeError(f"unexpected keyword argument {name!r}" + "".join(f"; did you mean {n!r}?" for n in near))
    return {name: value for name, value in {**options, **(named or {})}.items() if value is not None}


def keywords_of(arguments: dict[str, Any], kind: Any, *positional: str) -> dict[str, Any]:
    """The same from the `locals()` of a function that takes `**options`."""
    named = {name: value for name, value in arguments.items() if name not in ("options", *positional)}
    return given(arguments["options"], kind, named)


def switch(options: dict[str, Any], name: str) -> bool:
    value = options.pop(name, False)
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def whole(value: Any, name: str, least: int = 0, bits: int = 32) -> int:
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) < 2**bits:
        raise ValueError(f"{name} must be at least {least} and below 2**{bits}, not {value}")
    return int(value)


def as_decimal(number: Any) -> Decimal:
    """A float becomes the shortest decimal that stands for it."""
    if isinstance(number, Decimal):
        return number
    if isinstance(number, numbers.Integral):
        return Decimal(int(number))
    return Decimal(str(number if isinstance(number, np.floating) else float(number)))


def real(value: Any, name: str, least: float = 0) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = as_decimal(value)
    if not number.is_finite() or number < least or number.adjusted() > 308:
        raise ValueError(f"{name} must be finite{' and not negative' if least == 0 else ''}, not {value}")
    return number


def length(options: dict[str, Any], name: str) -> str | None:
    """A number, or text with a unit."""
    value = options.pop(name, None)
    return value if value is None or isinstance(value, str) else str(real(value, name))


def percent(cover: Any) -> str:
    if isinstance(cover, str) and cover.endswith("%") and cover[:-1].strip().replace(".", "", 1).isdigit():
        return cover[:-1].strip()
    if isinstance(cover, str) or real(cover, "cover") > 1:
        raise ValueError(f"cover must be a share such as 0.95 or '95%', not {cover!r}")
    # The float nearest to five sixths is a little more than that.
    return str((100 * real(cover, "cover")).quantize(Decimal("1e-12"), ROUND_FLOOR))


def amount_of(value: Any, name: str) -> str:
    """Digits beyond those that a sum of costs can have are dropped."""
    number = real(value, name)
    decimals = COST_DIGITS - max(number.adjusted() + 1, 0)
    return str(number.quantize(Decimal(10) ** -decimals, ROUND_FLOOR) if decimals >= 0 else number)


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def settings_of(options: dict[str, Any]) -> Settings:
    exact, seconds, work = switch(options, "exact"), options.get("time_limit"), options.get("work_limit")
    algorithm, limit = options.get("algorithm", "auto"), None
    if exact and algorithm != "auto":
        raise ValueError("exact=True works only with algorithm='auto'")
    if exact and "target" in options:
        raise ValueError("exact=True does not work with target=")
    if seconds is None:
        limit = None if exact else DEFAULT_TIME_LIMIT
    elif seconds != math.inf:
        limit = float(real(seconds, "time_limit"))
    return Settings(
        time_limit=limit,
        work_limit=None if work is None else whole(work, "work_limit", bits=64),
        stop_when_stale=seconds is None and not exact and "target" not in options,
        exact=exact,
        algorithm=str(algorithm),
        threads=whole(options.get("threads", 1), "threads"),
        seed=whole(options.get("seed", 0), "seed", bits=64),
        target=amount_of(options["target"], "target") if "target" in options else None,
    )
