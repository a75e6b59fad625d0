"""The four functions that solve in one call."""

from collections.abc import Callable
from typing import Any, Unpack

from . import _covers, _graphs, _places
from ._inputs import Input
from ._options import Names, Number, Options, SearchOptions, Shown, keywords_of, settings_of
from ._problem import Problem, Result

SEARCH_KEYWORDS = ("time_limit", "exact", "threads", "seed", "progress", *SearchOptions.__optional_keys__)


def _solve(reader: Callable[[Any, dict[str, Any]], Input], source: str, arguments: dict[str, Any]) -> Result:
    """`arguments` are those of the function, and `source` names the first."""
    options = keywords_of(arguments, Options, source)
    search = {name: options.pop(name) for name in SEARCH_KEYWORDS if name in options}
    # A wrong keyword is told before a large input is read.
    settings_of(dict(search))
    return Problem(lambda own: reader(arguments[source], own), options).solve(**search)


def dominating_set(
    graph: Any, *, radius: float | str | None = None,
    costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
    budget: Number = None, cover: Number | str = None,
    time_limit: float | None = None, exact: bool = False, threads: int = 1, seed: int = 0, progress: Shown = None,
    **options: Unpack[Options],
) -> Result:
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
        value: The attribute or column of those lengths or scores; "weight" of a graph unless given.
        distance: A vertex dominates everything within so many steps.
        total: A vertex does not dominate itself.
        connected: The set must be connected, within each component.
        independent: No chosen vertex may dominate another.
        exempt_chosen: A chosen vertex needs no others. With `times` that is k-domination, and with `demands` vector domination.

    The other keywords are the same in all four functions:
        costs: A dict or Series by name, a sequence in the input's order, or the name of an attribute or column.
        weights: The same for what each element is worth, under `budget`, `cover` or `then`.
        require, forbid: What must be chosen, and what must not.
        targets: The only elements that need to be covered.
        budget: Covers the most weight at a cost of at most this.
        cover: Covers at least this share of the weight, such as 0.95 or "95%".
        least_radius: With `budget`, finds the least radius at which that covers everything: in metres for latitude
            and longitude, and in steps for a graph without lengths.
        least_mean: With `budget`, finds the least weighted mean distance to the nearest chosen set, in the same units.
        existing: What is there already. It covers, costs nothing, and is not in `chosen`.
        then: With "distance", seeks the least weighted mean distance among equally good sets.
        default_cost, default_weight: What stands in where `costs` or `weights` has nothing.
        times: Covers each element by so many different sets.
        demands: How many sets each element needs, given as `weights` are. `times` then stands in where it has nothing.
        skip_unreachable: Asks only for what can be covered, with a warning.
        time_limit: Seconds, all of which are used unless the set is proved optimal. Without it the search ends
            once it is stale, or after 295 s.
        work_limit: Units of about a nanosecond. With the same seed and threads, the answer is then the same.
        target: Ends the search as soon as the objective is this good, and not as stale.
        exact: Runs until there is a proof, and raises `NoProofError` if a limit comes first.
        algorithm: "auto", or one of the baselines "hedom5", "greedy" and "annealing".
        threads: 0 for all cores.
        seed: Of all random choices.
        start, starts: An earlier answer to go on from, or several.
        progress: True prints it, and a function gets each `Progress`.
        executor: A `concurrent.futures` executor or a Dask client, which runs `workers` seeds in each of `rounds`.

    A path or a DataFrame also takes the command's options for reading, such as `format`, `header` and `sheet`. As a `pathlib.Path`,
    `costs`, `weights`, `demands`, `require`, `forbid`, `targets`, `existing`, `vertices` and `sites` are files, as for the command.

    Raises:
        NoSolutionError: No set meets the constraints.
        ValueError, TypeError: The input or a keyword is wrong.
        MemoryError: The problem would not fit.
    """
    return _solve(_graphs.read, "graph", locals())


def set_cover(
    sets: Any, *, radius: float | None = None,
    costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
    budget: Number = None, cover: Number | str = None,
    time_limit: float | None = None, exact: bool = False, threads: int = 1, seed: int = 0, progress: Shown = None,
    **options: Unpack[Options],
) -> Result:
    """Finds a few sets that hold all elements. See `dominating_set` for the common keywords.

    Args:
        sets: A dict, Series or list of collections; a sparse or dense matrix of elements by sets; a DataFrame that
            is such a matrix, or has a set and an element on each row; or the path of a file.
        elements: Further elements, which may be in no set.
        columns: For a DataFrame of pairs, the columns of the set and the element.
        value: Its column of distances or scores, or that in which 0 means that a row does not count.
        radius, at_least: An entry counts if it is at most, or at least, this. NaN never does.
        keep_zeros: Each zero of a dense matrix is a distance.
        transpose: The matrix is of sets by elements.
    """
    return _solve(_covers.read_sets, "sets", locals())


def hitting_set(
    hyperedges: Any, *,
    costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
    budget: Number = None, cover: Number | str = None,
    time_limit: float | None = None, exact: bool = False, threads: int = 1, seed: int = 0, progress: Shown = None,
    **options: Unpack[Options],
) -> Result:
    """Finds a few vertices such that each hyperedge has one. See `dominating_set` for the common keywords.

    Args:
        hyperedges: A list or dict of collections, or the path of a file.
        vertices: Further vertices, which come first in the order.
    """
    return _solve(_covers.read_hyperedges, "hyperedges", locals())


def cover_places(
    places: Any, radius: float | str | None = None, *,
    costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
    budget: Number = None, cover: Number | str = None,
    time_limit: float | None = None, exact: bool = False, threads: int = 1, seed: int = 0, progress: Shown = None,
    **options: Unpack[Options],
) -> Result:
    """Finds a few sites such that each place is within `radius` of one. See `dominating_set` for the common keywords.

    Args:
        places: A DataFrame with latitude and longitude or with x and y; a GeoDataFrame; an array with two
            columns; or the path of a table. A DataFrame's places are known by its index, and an array's by their row.
        radius: With a unit, as in "25km", "800m" or "10mi", the coordinates are latitude and longitude, in that
            order. As a number, they are in the plane. With `least_radius` or `least_mean` there is none, and an array is in the plane.
        sites: The candidates: a DataFrame, an array or a path, or the names of some places. Without them, every place
            is one.
        existing: The sites that are there already, in the same forms.
        distances: Those from the sites to the places, instead of straight lines: a path; a DataFrame, as a long table
            or a matrix; a dict by (site, place), or of dicts; or an array of places by sites. `radius` is in their unit.
        network: Streets, along which the distances are taken: a path, or a NetworkX graph whose nodes have x and y.
        value: The column of `distances`, or the attribute of the edges of `network`.
        towards_sites: Trips run from the places to the sites. `from_sites` says the opposite, where names fit both ways.
        snap: How far a place or a site may be from the streets; "500m" unless given.
        coordinates: "degrees" or "plane", where x and y could be either.
        columns: The two columns of coordinates, if their titles do not tell.
        names: The column that names the places, instead of the index.
    """
    return _solve(_places.read, "places", locals())
