"""Exceptions and warnings, and the library's messages in Python's terms."""

import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._keywords import FOR_EACH_FILE
from ._options import ProblemOptions
from ._recipe import File

# The library's settings whose keyword has another name, and those that are switches.
RENAMED = {
    "header_row": "header",
    "cost_attribute": "costs",
    "weight_attribute": "weights",
    "demand_attribute": "demands",
    "forbidden": "forbid",
}
SWITCHES = {name for name, kind in ProblemOptions.__annotations__.items() if kind in (bool, bool | None)}
# The same in a message about the file of a keyword.
RENAMED_FOR = {
    "sites": {"columns": "site_columns", "names": "site_names"},
    "existing": {"columns": "existing_columns", "names": "existing_names"},
    "weights": {"weight_attribute": "weight_column"},
    "demands": {"demand_attribute": "demand_column"},
}
# Settings that are more than a keyword.
SPELLED = {
    "solve_each": "the command 'domset each'",
    "then_distance": "then='distance'",
    "undirected": "directed=False",
    "names_only": "the command's --names-only",
}
# The list that gets each warning too.
_recorded: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class NoSolutionError(ValueError):
    """No set meets the constraints."""


@dataclass(frozen=True)
class Renderer:
    """`files` has the file or DataFrame of each keyword, and under "" the main input.

    `sets` and `elements` give the caller's objects for some indices, once those are known.
    """

    files: Mapping[str, File] = field(default_factory=dict)
    sets: Callable[[list[int]], list[Any]] | None = None
    elements: Callable[[list[int]], list[Any]] | None = None

    def words(self, parts: "list[_native.Part]", keyword: str = "") -> str:
        return "".join(self._part(part, keyword) for part in parts)

    def remark(self, remark: "_native.Remark") -> str:
        """With the file and the line that it is about, and each choice on a line of its own."""
        keyword, line, choices = remark["input"], remark["line"], remark["choices"]
        file = self.files.get(keyword, File(b"", "", []))
        is_file = isinstance(file.content, bytes)
        place = [file.name, line and f"line {line}"] if is_file else [keyword, line and line > 1 and f"row {self._row(line, keyword)}"]
        text = "".join(f"{own}: " for own in place if own) + self.words(remark["parts"], keyword)
        if choices:
            text += ". Add one of:" if len(choices) > 1 else ". Mend the input, or add:"
        for settings, meaning in choices:
            text += f"\n  {self.words([settings], keyword)}    {self.words(meaning, keyword)}".rstrip()
        return "\n  | ".join([text, *(remark["preview"] if is_file else [])])

    def _row(self, line: int, keyword: str) -> str:
        """A DataFrame's rows go by their index, and start on line 2."""
        content = self.files[keyword].content
        if isinstance(content, bytes):
            return str(line)
        label = content[0][1][line - 2]
        return repr(label) if isinstance(label, str) else str(label)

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
            return ", ".join(self._as_keyword(setting, arguments, keyword) for setting, arguments in part)
        for index, objects in (part["set"], self.sets), (part["element"], self.elements):
            # An existing site has no object until the problem is built.
            with suppress(IndexError):
                if index is not None and objects:
                    return " ".join(repr(objects([index])[0]).split())[:200]
        return part["shown"]

    def _as_keyword(self, setting: str, arguments: "list[_native.Argument]", keyword: str) -> str:
        name = (RENAMED | RENAMED_FOR.get(keyword, {})).get(setting, setting)
        values = [self._value(argument, keyword) for argument in arguments]
        if not values:
            return SPELLED.get(name, f"{name}=True" if name in SWITCHES else f"{name}=")
        value = values[0] if len(values) == 1 else f"({', '.join(values)})"
        return f"{name}={{{keyword!r}: {value}}}" if keyword and name in FOR_EACH_FILE else f"{name}={value}"

    def _value(self, argument: "_native.Argument", keyword: str) -> str:
        if isinstance(argument, bool | str):
            return repr(argument)
        return self._row(argument, keyword) if isinstance(argument, int) else argument["literal"]


@contextmanager
def recording(messages: list[str]) -> Iterator[None]:
    """Adds each warning to `messages`, whatever the caller's filters do with it."""
    token = _recorded.set(messages)
    try:
        yield
    finally:
        _recorded.reset(token)


def warn(message: str) -> None:
    """It points to the caller's line."""
    if (messages := _recorded.get()) is not None:
        messages.append(message)
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
