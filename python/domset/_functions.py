"""The four functions that solve in one call."""

from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

from ._options import Options, SearchOptions, given
from ._problem import Problem
from ._results import Result


def _solve(make: Callable[..., Problem], options: Options) -> Result:
    own = given(options, Options)
    search: Any = {name: own.pop(name) for name in SearchOptions.__optional_keys__ if name in own}
    return make(**own).solve(**search)


def dominating_set(graph: Any, *, radius: float | str | None = None, **options: Unpack[Options]) -> Result:
    """Finds a small set of vertices such that each vertex is in it or next to it.

    Ctrl-C ends the search, which then returns the best set so far.

    Args:
        graph: A NetworkX, igraph or rustworkx graph; a sparse or dense adjacency matrix; pairs, as a list, an
            array or a DataFrame; a dict of neighbours; or the path of a file. In a directed graph, a vertex
            dominates those it points to.
        directed: Whether pairs, a matrix or a file have directions. False ignores those of a directed graph.
        vertices: For pairs, further vertices without edges.
        columns: For a DataFrame, the two columns of ends.
        radius: A vertex dominates what is at most this far: along shortest paths, or by a dense matrix's entries.
        at_least: Keeps only the edges with a score of at least this.
        value: The attribute or column of those lengths or scores; "weight" unless given.
        distance: A vertex dominates everything within so many steps.
        total: A vertex does not dominate itself.
        connected: The set must be connected, within each component.

    The other keywords are the same in all four functions:
        costs: A dict or Series by name, a sequence in the input's order, or the name of an attribute or column.
        weights: The same for what each element is worth, under `budget` or `cover`.
        require, forbid: What must be chosen, and what must not.
        targets: The only elements that need to be covered.
        budget: Covers the most weight at a cost of at most this.
        cover: Covers at least this share of the weight, such as 0.95 or "95%".
        times: Covers each element by so many different sets.
        skip_unreachable: Asks only for what can be covered, with a warning.
        time_limit: Seconds, all of which are used unless the set is proved optimal. Without it the search ends
            once it is stale, or after 295 s.
        work_limit: Units of about a nanosecond. With the same seed and threads, the answer is then the same.
        exact: Runs until there is a proof, and raises `NoProofError` if a limit comes first.
        algorithm: "auto", or one of the baselines "hedom5", "greedy" and "annealing".
        threads: 0 for all cores.
        seed: Of all random choices.
        start, starts: An earlier answer to go on from, or several.
        progress: True prints it, and a function gets each `Progress`.
        executor: A `concurrent.futures` executor or a Dask client, which runs `workers` seeds in each of `rounds`.

    A path also takes the command's options for reading, such as `format`, `header` and `sheet`.

    Raises:
        NoSolutionError: No set meets the constraints.
        ValueError, TypeError: The input or a keyword is wrong.
        MemoryError: The problem would not fit.
    """
    return _solve(partial(Problem.dominating_set, graph, radius=radius), options)


def set_cover(sets: Any, *, radius: float | None = None, **options: Unpack[Options]) -> Result:
    """Finds a few sets that hold all elements. See `dominating_set` for the common keywords.

    Args:
        sets: A dict, Series or list of collections; a sparse or dense matrix of elements by sets; a DataFrame that
            is such a matrix, or has a set and an element on each row; or the path of a file.
        elements: Further elements, which may be in no set.
        columns: For a DataFrame of pairs, the columns of the set and the element.
        value: Its column of distances or scores, or that in which 0 means that a row does not count.
        radius, at_least: An entry counts if it is at most, or at least, this. NaN never does.
        transpose: The matrix is of sets by elements.
    """
    return _solve(partial(Problem.set_cover, sets, radius=radius), options)


def hitting_set(hyperedges: Any, **options: Unpack[Options]) -> Result:
    """Finds a few vertices such that each hyperedge has one. See `dominating_set` for the common keywords.

    Args:
        hyperedges: A list or dict of collections, or the path of a file.
        vertices: Further vertices, which come first in the order.
    """
    return _solve(partial(Problem.hitting_set, hyperedges), options)


def cover_places(places: Any, radius: float | str, **options: Unpack[Options]) -> Result:
    """Finds a few sites such that each place is within `radius` of one. See `dominating_set` for the common keywords.

    Args:
        places: A DataFrame with latitude and longitude or with x and y; a GeoDataFrame of points; an array with two
            columns; or the path of a table. A DataFrame's places are known by its index, and an array's by their row.
        radius: With a unit, as in "25km", "800m" or "10mi", the coordinates are latitude and longitude, in that
            order. As a number, they are in the plane.
        sites: The candidates, as a DataFrame or an array. Without them, every place is one.
        columns: The two columns of coordinates, if their titles do not tell.
        names: The column that names the places, instead of the index.
    """
    return _solve(partial(Problem.cover_places, places, radius), options)
