"""DataFrames. Their columns get their roles by the library's rules for a file."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import warn
from ._labels import is_of, items_of
from ._recipe import Frame


def is_frame(source: object) -> bool:
    """Another package's table is refused, as it would pass for a list of its columns or an array without titles."""
    if is_of(source, "pandas", "DataFrame"):
        return True
    if hasattr(type(source), "columns"):
        kind = f"{type(source).__module__.partition('.')[0]}.{type(source).__name__}"
        raise TypeError(f"a table must be a pandas DataFrame, not a {kind}; convert it first, as with to_pandas()")
    return False


def column_of(frame: Any, title: Any) -> Any:
    if title not in frame.columns:
        raise ValueError(f"there is no column {title!r}; the columns are {list(frame.columns)[:20]}")
    if list(frame.columns).count(title) > 1:
        raise ValueError(f"more than one column is called {title!r}")
    return frame[title]


def titled(frame: Any, meaning: str) -> list[Any]:
    return [frame.columns[place] for place in _native.titled(list(map(str, frame.columns)), meaning)]


def account(titles: Any, used: dict[str, list[Any]], options: dict[str, Any]) -> Frame:
    """`used` has the titles for each role. The keywords add those of costs and weights."""
    titles = list(titles)
    named = {role: [options[key]] for role, key in (("cost", "costs"), ("weight", "weights")) if isinstance(options.get(key), str)}
    roles = {title: role for role, own in (named | used).items() for title in own}
    pair = [titles.index(title) for title in used.get("ends") or used.get("coordinate") or []]
    return Frame(list(map(str, titles)), [roles.get(title, "unused") for title in titles], (pair[0], pair[1]) if len(pair) > 1 else None)


def columns_of(options: dict[str, Any], allows_more: bool = False) -> list[Any] | None:
    columns = options.pop("columns", None)
    if columns is None:
        return None
    if isinstance(columns, str) or len({*columns}) != len(columns) or len(columns) < 2 or (len(columns) > 2 and not allows_more):
        raise ValueError(f"columns must be the titles of two columns, not {columns!r}")
    return list(columns)


def cells_of(frame: Any, title: Any) -> NDArray[Any]:
    """As names. Dates stay the objects that they are."""
    column = column_of(frame, title)
    cells: NDArray[Any] = (column.astype(object) if column.dtype.kind in "mM" else column).to_numpy()
    return cells


def measure_of(options: dict[str, Any]) -> str:
    """What the values are under the threshold, or nothing without one."""
    return "distance" if "radius" in options else "score" if "at_least" in options else ""


def value_column(frame: Any, rest: list[Any], measure: str) -> Any:
    """Which of the `rest` of the titles has the distances or scores, or None."""
    familiar = [title for title in titled(frame, measure) if title in rest]
    return next((found[0] for found in (rest, familiar) if len(found) == 1), None)


def without_margins(frame: Any, matrix: NDArray[np.float64], sets: int | None, options: dict[str, Any]) -> Any:
    """The rows and the columns that hold entries, as an index for the frame. `sets` is their side, or None for a graph."""
    sides, keywords = (frame.index, frame.columns), ("keep_rows", "keep_columns")
    kept = []
    for labels, keyword in zip(sides, keywords, strict=True):
        names = options.pop(keyword, [])
        names = [names] if np.isscalar(names) else items_of(names, keyword)
        kept.append(np.flatnonzero(labels.isin(names)).tolist())
    is_data = [np.ones(len(labels), bool) for labels in sides]
    titles = [[label if isinstance(label, str) else "" for label in labels] for labels in sides]
    for side, place, what, is_sure in _native.judge_margins(titles, kept, matrix.ravel(), sets, measure_of(options)):
        label = sides[side][place : place + 1].tolist()[0]
        words = f"the {('row', 'column')[side]} {label!r} looks like {what}"
        if not is_sure:
            raise ValueError(f"{words}; drop it, or pass {keywords[side]}={[label]!r} if it is data")
        warn(f"{words}, and is left out; pass {keywords[side]}={[label]!r} if it is data")
        is_data[side][place] = False
    return tuple(is_data)
