"""Exceptions and warnings, in Python's terms."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from ._results import Result

# The library's settings whose keyword has another name, and those that are switches.
RENAMED = {
    "header_row": "header",
    "read_costs": "costs",
    "cost_attribute": "costs",
    "read_weights": "weights",
    "weight_attribute": "weights",
    "add_vertices": "vertices",
    "forbidden": "forbid",
    "required": "require",
}
SWITCHES = {"transpose", "directed", "own_costs", "unit_costs", "skip_unreachable", "total", "connected"}


class NoSolutionError(ValueError):
    """No set meets the constraints."""


class NoProofError(RuntimeError):
    """A run with `exact=True` has ended without a proof. `result` is the best set that it found."""

    def __init__(self, result: "Result") -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"no proof yet: {self.result.describe()}; the attribute result of this error has that set"


def _keyword(setting: re.Match[str]) -> str:
    name, value = RENAMED.get(setting[1], setting[1]), setting[2]
    if value is None:
        return f"{name}=True" if name in SWITCHES else f"{name}="
    parts = [part.strip('"') for part in re.findall(r'"[^"]*"|[^,]+', value)] or [value]
    words = [part.title() if part in ("true", "false") else part if re.fullmatch(r"-?[\d.]*\d", part) else repr(part)
             for part in parts]
    return f"{name}={words[0]}" if len(words) == 1 else f"{name}=({', '.join(words)})"


def with_keywords(message: str) -> str:
    """The library names its settings in backticks, such as `format(mtx)`."""
    return re.sub(r"`([a-z_]+)(?:\(([^`]*)\))?`", _keyword, message.replace("` `", "`, `"))


@contextmanager
def translated(prefix: str = "") -> Iterator[None]:
    """Around calls of the extension module."""
    try:
        yield
    except ValueError as error:
        kind = NoSolutionError if isinstance(error, _native.NoSolution) else ValueError
        raise kind(prefix + with_keywords(str(error))) from None


def warn(message: str) -> None:
    """It points to the caller's line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(with_keywords(message), stacklevel=level)
