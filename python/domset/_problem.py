"""A problem, and all that can be asked about it."""

import sys
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _covers, _graphs, _native, _places, _rounds
from ._errors import recording, warn
from ._inputs import Input
from ._instance import Instance
from ._options import (
    Limits,
    Names,
    Number,
    ProblemOptions,
    SearchOptions,
    Shown,
    given,
    keywords_of,
    settings_of,
    whole,
)
from ._progress import CurveProgress, Progress, Watcher, curve_progress_of, number, progress_of
from ._results import Answer, Curve, CurvePoint, Optima

T = TypeVar("T")


class Result(Answer):
    """A valid set. Its plot is the map of places, or else the value and its bound over time.

    Attributes:
        chosen: The chosen vertices, sets or sites, as the caller's own objects in the input's order.
        cost: Their cost. Without costs, that is their number.
        bound: No valid set is cheaper. With a budget, no set within it covers more weight, or has a smaller radius or mean.
        radius: With `least_radius`, how far the farthest element is from them, and else None.
        optimal: Whether the set meets that bound.
        stop_reason: "optimal", "stale", "time_limit", "work_limit", "target", "finished", "fault", or "signal" after Ctrl-C.
        seconds: The time of the search.
        trace: Each `Progress`.
        warnings: Those about the input and the search, as texts.
        problem: The `Problem` that it answers.
    """

    def __init__(self, problem: "Problem", found: "_native.Found", trace: list[Progress], seconds: float) -> None:
        super().__init__(problem._instance, found, trace, seconds)
        self.problem = problem
        self.warnings = list(problem._instance.warnings)


class NoProofError(RuntimeError):
    """A run with `exact=True` has ended without a proof. `result` is the best set that it found."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"no proof yet: {self.result.describe()}; the attribute result of this error has that set"


class Problem:
    """An input and a question. The four constructors take what the functions of the same names take.

    >>> path = Problem.dominating_set([("a", "b"), ("b", "c")])
    >>> path.solve().chosen, path.classify()["a"], path.verify(["a"])
    (['b'], 'never', False)

    Ctrl-C ends any search, which then returns what it has. A problem can be pickled.
    """

    def __init__(self, reader: Callable[[dict[str, Any]], Input], options: dict[str, Any]) -> None:
        self._instance = Instance(reader, options)

    @classmethod
    def dominating_set(
        cls, graph: Any, *, radius: float | str | None = None,
        costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
        budget: Number = None, cover: Number | str = None, **options: Unpack[ProblemOptions],
    ) -> "Problem":
        """See `domset.dominating_set`."""
        return cls(partial(_graphs.read, graph), keywords_of(locals(), ProblemOptions, "cls", "graph"))

    @classmethod
    def set_cover(
        cls, sets: Any, *, radius: float | None = None,
        costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
        budget: Number = None, cover: Number | str = None, **options: Unpack[ProblemOptions],
    ) -> "Problem":
        """See `domset.set_cover`."""
        return cls(partial(_covers.read_sets, sets), keywords_of(locals(), ProblemOptions, "cls", "sets"))

    @classmethod
    def hitting_set(
        cls, hyperedges: Any, *,
        costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
        budget: Number = None, cover: Number | str = None, **options: Unpack[ProblemOptions],
    ) -> "Problem":
        """See `domset.hitting_set`."""
        return cls(partial(_covers.read_hyperedges, hyperedges), keywords_of(locals(), ProblemOptions, "cls", "hyperedges"))

    @classmethod
    def cover_places(
        cls, places: Any, radius: float | str | None = None, *,
        costs: Any = None, weights: Any = None, require: Names = None, forbid: Names = None,
        budget: Number = None, cover: Number | str = None, **options: Unpack[ProblemOptions],
    ) -> "Problem":
        """See `domset.cover_places`."""
        return cls(partial(_places.read, places), keywords_of(locals(), ProblemOptions, "cls", "places"))

    def solve(
        self, *, time_limit: float | None = None, exact: bool = False, threads: int = 1, seed: int = 0,
        progress: Shown = None, **options: Unpack[SearchOptions],
    ) -> Result:
        """Finds the best set that it can. See `domset.dominating_set` for the keywords."""
        own = keywords_of(locals(), SearchOptions, "self")
        instance, began = self._instance, time.monotonic()
        starts = [*own.get("starts", []), *([own["start"]] if "start" in own else [])]
        starts = [instance.sets.find(start.chosen if isinstance(start, Result) else start, "start") for start in starts]
        settings, shown = replace(settings_of(own), starts=starts), own.get("progress", False)
        watcher = Watcher(shown, progress_of)
        if "executor" not in own and ("workers" in own or "rounds" in own):
            raise TypeError("workers= and rounds= need executor=; threads= uses the cores of this machine")
        warnings: list[str] = []
        with recording(warnings):
            if idle := instance.model.idle_weights():
                warn(instance.renderer.words(idle["parts"]))
            instance.check()
            if "executor" in own:
                found, raised = _rounds.solve(instance, settings, own, watcher.tell)
            else:
                found, raised = instance.search(settings, watcher.tell)
            if found["fault"]:
                warn(f"internal error: {found['fault']}; giving the last good answer")
        raised = raised or watcher.finish()
        result = Result(self, found, watcher.trace, time.monotonic() - began)
        result.warnings += warnings
        if shown is True:
            print(f"{result.describe()}, in {result.seconds:.2f} s", file=sys.stderr)
        _pass_on(raised, result)
        if settings.exact and not result.optimal:
            raise NoProofError(result)
        return result

    def classify(self, **limits: Unpack[Limits]) -> dict[Any, str]:
        """Says for each vertex or set whether it is "always", "sometimes" or "never" in an optimum, or "unknown"."""
        self._instance.check()
        classes, raised = self._instance.call(partial(_native.classify, settings=settings_of(given(limits, Limits))))
        existing = set(self._instance.model.existing())
        rows = zip(range(len(classes)), self.sets, classes, strict=True)
        return _pass_on(raised, {name: own for index, name, own in rows if index not in existing})

    def curve(self, *, progress: bool | Callable[[CurveProgress], object] = False, **limits: Unpack[Limits]) -> Curve:
        """The most weight that each budget covers, from nothing to everything. `progress` is as in `solve`."""
        watcher = Watcher(progress, curve_progress_of)
        self._instance.check(needs_all=False)
        search = partial(_native.curve, settings=settings_of(given(limits, Limits)), on_state=watcher.tell)
        (rows, total, svg), raised = self._instance.call(search)
        raised = raised or watcher.finish()
        points = []
        for values, share, sets in rows:
            cost, covered, bound = map(number, values)
            points.append(CurvePoint(cost, covered, share, bound, self._instance.sets.at(sets)))
        return _pass_on(raised, Curve(points, number(total), svg))

    def enumerate(self, limit: int | None = 100, **limits: Unpack[Limits]) -> Optima:
        """Lists optimal sets, each once. With a `limit` of 0 or None it lists all that fit in about 1 GB."""
        self._instance.check()
        settings, most = settings_of(given(limits, Limits)), whole(limit or 0, "limit", bits=64) or None
        (sets, cost, is_complete), raised = self._instance.call(partial(_native.enumerate, settings=settings, limit=most))
        return _pass_on(raised, Optima(list(map(self._instance.sets.at, sets)), number(cost) if cost else None, is_complete))

    def verify(self, chosen: Iterable[Hashable]) -> bool:
        """Whether a set is valid. `violation` tells why not."""
        return self.violation(chosen) is None

    def violation(self, chosen: Iterable[Hashable]) -> str | None:
        """What keeps a set from being valid, or None."""
        sets = self._instance.sets.find(chosen, "chosen")
        self._instance.call(_native.Model.check_reach)
        flaw = self._instance.model.flaw(sets)
        return None if flaw is None else self._instance.renderer.words(flaw)

    @property
    def sets(self) -> list[Any]:
        """The vertices, sets or sites, in the order of the columns of `matrix`. Existing sites are among them."""
        return self._instance.all_sets.all()

    @property
    def elements(self) -> list[Any]:
        """What is to be covered, in the order of the rows of `matrix`."""
        return self._instance.elements.all()

    def matrix(self) -> Any:
        """Who covers what, as a SciPy `csr_array` of zeros and ones with a row for each element. Nothing is reduced."""
        if self._instance.asked.least_radius or self._instance.asked.least_mean:
            raise ValueError("with least_radius=True or least_mean=True it is open who covers what; pass a radius, or call distances")
        offsets, indices = self._instance.call(_native.Model.matrix)
        columns, starts = np.frombuffer(indices, np.int32).copy(), np.frombuffer(offsets, np.int64).copy()
        shape = len(self._instance.elements), len(self._instance.all_sets)
        return import_module("scipy.sparse").csr_array((np.ones(len(columns), np.int32), columns, starts), shape)

    def distances(self) -> NDArray[np.float64]:
        """How far each of `sets` is from each of `elements`, with a row for each element. It is `inf` where there is no way.

        The unit is that of the radius, or else metres for latitude and longitude, and steps in a graph without lengths.
        """
        shape = len(self._instance.elements), len(self._instance.all_sets)
        return np.frombuffer(self._instance.call(_native.Model.distances), np.float64).reshape(shape).copy()

    def export(self, path: str | PathLike[str]) -> None:
        """Writes the question as an .lp or .mps model for any MIP solver. Variable x1 is the first of `sets`."""
        if (ending := Path(path).suffix.lower()) not in (".lp", ".mps"):
            raise ValueError("end the name of the model in .lp or .mps")
        instance = self._instance
        instance.check()
        if instance.asked.then_distance and not instance.asked.least_mean:
            warn("the model has the first aim only, and not that of then=")
        names = instance.all_sets.names(), instance.elements.names()
        Path(path).write_bytes(instance.call(lambda model: model.export(ending == ".mps", *names)))

    def describe(self) -> str:
        """What the input was taken to be, in one line: its counts, and what the columns of a table mean."""
        return self._instance.describe()

    def __repr__(self) -> str:
        sets, elements, _ = self._instance.model.counts()
        pairs = self._instance.model.count_pairs()
        return f"<Problem: {sets} sets, {elements} elements{'' if pairs is None else f', {pairs} pairs'}>"


def _pass_on(raised: BaseException | None, result: T) -> T:
    """Ctrl-C only ends a search. Any other exception goes on, with the result as its attribute `result`."""
    if raised is None or isinstance(raised, KeyboardInterrupt):
        return result
    raised.__dict__["result"] = result
    raise raised
