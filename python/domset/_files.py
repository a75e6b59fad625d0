"""Files: the main input, and those that keywords name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._inputs import Input, Threshold
from ._labels import Labels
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


def _file(path: Any, settings: dict[str, Any]) -> File:
    lists = [(key, list(own) if isinstance(own, list | tuple) else [own]) for key, own in settings.items() if own is not None]
    return File(Path(path).read_bytes(), str(path), lists)


def _sheet(options: dict[str, Any], keyword: str) -> Any:
    """A mapping has the sheet for the file of each keyword, and under "" that of the main file."""
    sheet = options.get("sheet")
    return sheet.get(keyword) if isinstance(sheet, Mapping) else sheet if keyword == "" else None


def read(path: Any, options: dict[str, Any]) -> Input:
    settings = {keyword: options.pop(keyword) for keyword in READING if keyword in options}
    settings |= {key: options.pop(key) for key in ("costs", "weights") if isinstance(options.get(key), str)}
    settings["sheet"] = _sheet(options, "")
    settings["skip_unreachable"] = options.get("skip_unreachable") is True or None
    if "costs" in options:
        settings["unit_costs"] = True
    threshold = Threshold.of(options) or Threshold(None, None)
    return Input(Recipe(_file(path, settings), threshold.radius, threshold.at_least))


def add_side_files(found: Input, options: dict[str, Any]) -> None:
    """Text is the name of an attribute or of a vertex, so only `sites` takes it for a path."""
    recipe = found.recipe
    for keyword, reading in SIDE_FILES.items():
        if isinstance(path := options.get(keyword), os.PathLike) or (keyword == "sites" and isinstance(path, str)):
            settings = {setting: options.pop(own, None) for own, setting in reading.items()}
            settings |= {"sheet": _sheet(options, keyword), "decimal_mark": options.get("decimal_mark")}
            settings["skip_unreachable"] = options.get("skip_unreachable") is True or None
            recipe.files.append((keyword, _file(options.pop(keyword), settings)))
    if recipe.files and not isinstance(recipe.source, File):
        options.pop("decimal_mark", None)
        if found.sets is not None:
            recipe.names = found.sets.names()
        if found.elements is not None and found.elements is not found.sets:
            recipe.element_names = found.elements.names()
    if isinstance(recipe.source, File) or (recipe.files and isinstance(options.get("sheet"), Mapping)):
        options.pop("sheet", None)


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
