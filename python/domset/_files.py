"""Files: the main input, and those that keywords name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._inputs import Input, Threshold
from ._labels import Labels
from ._options import is_path, real
from ._recipe import File, Recipe

# The keywords for reading the main file.
READING = ("columns", "comments", "decimal_mark", "directed", "format", "header", "keep_columns", "keep_rows", "names",
           "own_costs", "row_names", "skip_columns", "skip_rows", "split", "transpose", "unit_costs", "value")
# The keywords that can name a file, each with those for reading it and the settings that these stand for.
SIDE_FILES: dict[str, dict[str, str]] = {
    "vertices": {"vertex_column": "vertex_column"},
    "sites": {"site_columns": "columns", "site_names": "names"},
    "costs": {"cost_columns": "cost_columns"},
    "weights": {"weight_column": "weights"},
    "require": {},
    "forbid": {},
    "targets": {},
}
# The same for those that are read after the draft.
ADDED_FILES: dict[str, dict[str, str]] = {
    "existing": {"existing_columns": "columns", "existing_names": "names"},
    "distances": {"value": "value"},
    "network": {"value": "value"},
}
# Text is the name of an attribute or of a vertex, so only these take it for a path.
TAKE_TEXT = ("sites", *ADDED_FILES)


def file_of(content: bytes, name: str, settings: dict[str, Any]) -> File:
    lists = [(key, list(own) if isinstance(own, list | tuple) else [own]) for key, own in settings.items() if own is not None]
    return File(content, name, lists)


def _file(path: Any, settings: dict[str, Any]) -> File:
    return file_of(Path(path).read_bytes(), str(path), settings)


def _default_weight(options: dict[str, Any]) -> str | None:
    return str(real(options.pop("default_weight"), "default_weight")) if "default_weight" in options else None


def _sheet(options: dict[str, Any], keyword: str) -> Any:
    """A mapping has the sheet for the file of each keyword, and under "" that of the main file."""
    sheet = options.get("sheet")
    return sheet.get(keyword) if isinstance(sheet, Mapping) else sheet if keyword == "" else None


def read(path: Any, options: dict[str, Any]) -> Input:
    is_own = {"value": not {"distances", "network"} & options.keys()}
    settings = {keyword: options.pop(keyword) for keyword in READING if keyword in options and is_own.get(keyword, True)}
    settings |= {key: options.pop(key) for key in ("costs", "weights") if isinstance(options.get(key), str)}
    settings["sheet"] = _sheet(options, "")
    settings["skip_unreachable"] = options.get("skip_unreachable") is True or None
    if "weights" in settings:
        settings["default_weight"] = _default_weight(options)
    if "costs" in options:
        settings["unit_costs"] = True
    threshold = Threshold.of(options) or Threshold(None, None)
    return Input(Recipe(_file(path, settings), threshold.radius, threshold.at_least))


def _take_files(keywords: dict[str, dict[str, str]], options: dict[str, Any]) -> list[tuple[str, File]]:
    files = []
    for keyword, reading in keywords.items():
        if isinstance(path := options.get(keyword), os.PathLike) or (keyword in TAKE_TEXT and is_path(path)):
            settings = {setting: options.pop(own, None) for own, setting in reading.items()}
            settings |= {"sheet": _sheet(options, keyword), "decimal_mark": options.get("decimal_mark")}
            settings["skip_unreachable"] = options.get("skip_unreachable") is True or None
            settings["default_weight"] = _default_weight(options) if keyword == "weights" else None
            files.append((keyword, _file(options.pop(keyword), settings)))
    return files


def add_side_files(found: Input, options: dict[str, Any]) -> list[tuple[str, File]]:
    """Returns those that are read after the draft."""
    recipe = found.recipe
    recipe.files += _take_files(SIDE_FILES, options)
    added = _take_files(ADDED_FILES, options)
    has_files = bool(recipe.files or added)
    if has_files and not isinstance(recipe.source, File):
        options.pop("decimal_mark", None)
    if has_files or found.existing or recipe.travel:
        if found.sets is not None:
            recipe.names = found.sets.names()
        if found.elements is not None and found.elements is not found.sets:
            recipe.element_names = found.elements.names()
    if isinstance(recipe.source, File) or (has_files and isinstance(options.get("sheet"), Mapping)):
        options.pop("sheet", None)
    return added


def labels_of(found: Input, draft: _native.Draft) -> tuple[Labels, Labels]:
    """Those of the sets and of the elements. Where they come from a file, the draft has their names."""
    is_hypergraph = draft.is_hypergraph()
    if is_hypergraph and found.sets is not None and found.sets is found.elements:
        # A file has given the places their sites.
        found.of_sets = None
        return _names_in(draft, False, "site"), found.sets
    sets = _names_in(draft, False, "set" if is_hypergraph else "vertex") if found.sets is None else found.sets
    if not is_hypergraph:
        return sets, sets
    return sets, _names_in(draft, True, "element") if found.elements is None else found.elements


def _names_in(draft: _native.Draft, of_elements: bool, noun: str) -> Labels:
    """Where all are whole numbers, they become ints."""
    names = draft.names(of_elements)
    if re.fullmatch(rb"(?:(?:0|-?[1-9]\d{0,17})\n)*+", b"\n".join([*names, b""])):
        return Labels(list(map(int, names)), noun, "met")
    return Labels([name.decode(errors="surrogateescape") for name in names], noun)
