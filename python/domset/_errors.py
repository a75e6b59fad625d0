"""Exceptions and warnings, and the library's messages in Python's terms."""

import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native

# The library's settings whose keyword has another name, and those that are switches.
RENAMED = {
    "header_row": "header",
    "read_costs": "costs",
    "cost_attribute": "costs",
    "read_weights": "weights",
    "weight_attribute": "weights",
    "add_vertices": "vertices",
    "forbidden": "forbid",
}
SWITCHES = {"transpose", "directed", "own_costs", "unit_costs", "skip_unreachable", "total", "connected", "least_radius",
            "towards_sites"}
# The same in a message about the file of a keyword.
RENAMED_FOR = {
    "sites": {"columns": "site_columns", "names": "site_names"},
    "existing": {"columns": "existing_columns", "names": "existing_names"},
    "weights": {"weight_attribute": "weight_column"},
}


class NoSolutionError(ValueError):
    """No set meets the constraints."""


@dataclass(frozen=True)
class Renderer:
    """`files` has the name of the file of each keyword, and under "" that of the main input.

    `sets` and `elements` give the caller's objects for some indices, once those are known.
    """

    files: Mapping[str, str] = field(default_factory=dict)
    sets: Callable[[list[int]], list[Any]] | None = None
    elements: Callable[[list[int]], list[Any]] | None = None

    def words(self, parts: "list[_native.Part]", keyword: str = "") -> str:
        return "".join(self._part(part, keyword) for part in parts)

    def remark(self, remark: "_native.Remark") -> str:
        """With the file and the line that it is about."""
        place = [self.files.get(remark["input"]), remark["line"] and f"line {remark['line']}"]
        return "".join(f"{own}: " for own in place if own) + self.words(remark["parts"], remark["input"])

    @contextmanager
    def raising(self) -> Iterator[None]:
        """Around calls of the extension module."""
        try:
            yield
        except _native.Refusal as refusal:
            remark, has_no_solution = refusal.args
            raise (NoSolutionError if has_no_solution else ValueError)(self.remark(remark)) from None

    def _part(self, part: "_native.Part", keyword: str) -> str:
        if isinstance(part, str):
            return part
        if isinstance(part, list):
            return ", ".join(_as_keyword(setting, arguments, keyword) for setting, arguments in part)
        for index, objects in (part["set"], self.sets), (part["element"], self.elements):
            # An existing site has no object until the problem is built.
            with suppress(IndexError):
                if index is not None and objects:
                    return " ".join(repr(objects([index])[0]).split())[:200]
        return part["shown"]


def _as_keyword(setting: str, arguments: "list[_native.Argument]", keyword: str) -> str:
    if setting == "solve_each":
        return "the command 'domset each'"
    if setting == "then_distance":
        return "then='distance'"
    name = (RENAMED | RENAMED_FOR.get(keyword, {})).get(setting, setting)
    values = [argument["literal"] if isinstance(argument, dict) else repr(argument) for argument in arguments]
    if not values:
        return f"{name}=True" if name in SWITCHES else f"{name}="
    if name == "sheet" and keyword:
        return f"sheet={{{keyword!r}: {values[0]}}}"
    return f"{name}={values[0]}" if len(values) == 1 else f"{name}=({', '.join(values)})"


def warn(message: str) -> None:
    """It points to the caller's line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
