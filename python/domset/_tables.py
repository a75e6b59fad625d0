"""Files and DataFrames. The library reads both by the same rules, so this only hands over bytes or columns."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._inputs import Input, numbers_of, threshold_of
from ._keywords import FOR_ALL_FILES, FOR_EACH_FILE, FOR_MAIN_FILE, SIDE_FILES
from ._labels import Labels, is_of, items_of, text_of
from ._options import is_path, whole
from ._recipe import File, Recipe


class Table(NamedTuple):
    """Columns with their titles, of which the first is an index. `first_names` come before the names in them."""

    columns: list[tuple[Any, Any]]
    first_names: Sequence[Any] = ()


def is_frame(source: object) -> bool:
    """Another package's table is refused, as it would pass for a list of its columns or an array without titles."""
    if hasattr(type(source), "columns") and not is_of(source, "pandas", "DataFrame"):
        kind = f"{type(source).__module__.partition('.')[0]}.{type(source).__name__}"
        raise TypeError(f"a table must be a pandas DataFrame, not a {kind}; convert it first, as with to_pandas()")
    return is_of(source, "pandas", "DataFrame")


def table_of(frame: Any, first_names: Any = ()) -> Table:
    columns = [(title, cells) for title, cells in frame.items() if cells.dtype.name != "geometry"]
    return Table([("", frame.index), *columns], items_of(first_names, "the further names"))


def _kind(cells: Any) -> str:
    """NumPy's letter for its type. Those of pandas count as objects."""
    return cells.dtype.kind if isinstance(getattr(cells, "dtype", None), np.dtype) else "O"


def _cells(cells: Any) -> Any:
    if _kind(cells) == "f":
        return numbers_of(cells, "a column")
    return np.array(cells, np.int64) if _kind(cells) in "bi" else list(map(text_of, cells))


def _file(source: Any, keyword: str, settings: dict[str, Any], options: dict[str, Any]) -> File:
    for key in FOR_EACH_FILE:
        if isinstance(options.get(key), Mapping):
            settings[key] = options[key].get(keyword)
        elif keyword == "":
            settings[key] = options.pop(key, None)
    settings |= {key: str(options[key]) for key in FOR_ALL_FILES if key in options}
    if "times" in options:
        settings["default_demand"] = str(whole(options["times"], "times"))
    settings["skip_unreachable"] = options.get("skip_unreachable")
    lists = {key: list(own) if isinstance(own, list | tuple) else [own] for key, own in settings.items() if own is not None}
    if not isinstance(source, Table):
        return File(Path(source).read_bytes(), str(source), list(lists.items()))
    titles = [title for title, _ in source.columns]
    for key, items in lists.items():
        if key.endswith("rows"):
            # The library knows a row by a name in it, or by its line.
            lines = [line for line, label in enumerate(source.columns[0][1], 2) if label in items and not isinstance(label, str)]
            lists[key] = [*lines, *(item for item in items if isinstance(item, str))]
        elif key.endswith(("columns", "value")):
            lists[key] = [text_of(item) if item in titles else item for item in items]
    lists["first_names"] = list(map(text_of, source.first_names))
    return File([(text_of(title), _cells(cells)) for title, cells in source.columns], "", list(lists.items()))


def read(source: Any, options: dict[str, Any], expects: str | None = None) -> Input:
    """`source` is a path or a `Table`. It is taken for "places" or a "cover" if no format is given."""
    keys = [key for key in FOR_MAIN_FILE if key != "value" or not {"distances", "network"} & options.keys()]
    keys += [key for key in ("costs", "weights", "demands") if isinstance(options.get(key), str)]
    settings = {key: options.pop(key, None) for key in keys} | {"expects": expects}
    if "costs" in options:
        settings["unit_costs"] = True
    return Input(Recipe(_file(source, "", settings, options), *threshold_of(options)), tables={"": source})


def side_files(found: Input, options: dict[str, Any]) -> dict[str, File]:
    """Takes the files and tables that keywords name. Text is a path only where it can be no name or attribute."""
    files = {}
    for keyword, reading in SIDE_FILES.items():
        takes_text = keyword in ("sites", "existing", "distances", "network")
        if isinstance(source := options.get(keyword), os.PathLike | Table) or (takes_text and is_path(source)):
            found.tables[keyword] = options.pop(keyword)
            files[keyword] = _file(source, keyword, {setting: options.pop(own, None) for own, setting in reading.items()}, options)
    if found.tables:
        for key in ["coordinates", "decimal_mark", *(key for key in FOR_EACH_FILE if isinstance(options.get(key), Mapping))]:
            options.pop(key, None)
    return files


def objects_of(names: list[bytes], columns: Iterable[Any]) -> list[Any]:
    """The caller's objects in `columns` that have these names."""
    objects: dict[str, Any] = {}
    for cells in (cells for cells in columns if _kind(cells) not in "bif"):
        for label in dict.fromkeys(cells):
            if (other := objects.setdefault(text := text_of(label), label)) is not label and text and other != label:
                raise ValueError(f"{other!r} and {label!r} are written alike; give them different names")
    texts = (name.decode(errors="surrogateescape") for name in names)
    return [objects[text] if text in objects else _number(text) for text in texts]


def _number(text: str) -> Any:
    return int(text) if text.removeprefix("-").isdecimal() else float(text) if re.fullmatch(r"-?\d+\.\d+", text) else text


def labels_in(draft: _native.Draft, tables: dict[str, Any], of_elements: bool, noun: str) -> Labels:
    """Those that the library has read. The names of a file become ints if all are whole numbers."""
    names = draft.names(of_elements)
    keyword, columns, is_listed = draft.name_columns(of_elements)
    if isinstance(table := tables.get(keyword), Table):
        cells = [table.columns[column][1] for column in columns] or [[title for title, _ in table.columns[1:]]]
        is_listed |= len(names) == len(table.first_names)
        return Labels(objects_of(names, [table.first_names, *cells]), noun, "given" if is_listed else "met")
    if re.fullmatch(rb"(?:(?:0|-?[1-9]\d{0,17})\n)*+", b"\n".join([*names, b""])):
        return Labels(list(map(int, names)), noun, "met")
    return Labels([name.decode(errors="surrogateescape") for name in names], noun)
