"""A problem, and all that can be asked about it."""

import sys
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar, Unpack

from . import _covers, _graphs, _native, _places, _rounds
from ._errors import NoProofError, translated, warn
from ._inputs import Input
from ._options import Asked, Limits, ProblemOptions, SearchOptions, Settings, given, percent, real, switch, whole
from ._results import Curve, CurvePoint, Optima, Progress, Result, number

T = TypeVar("T")
# Progress is printed at most this often, in seconds.
PAUSE = 0.25
# The vertices from which the pairs within a distance are estimated, and the library's limit on those.
SAMPLES = 8
MOST_PAIRS = 200_000_000


class Problem:
    """An input and a question. The four constructors take what the functions of the same names take.

    >>> path = Problem.dominating_set([("a", "b"), ("b", "c")])
    >>> path.solve().chosen, path.classify()["a"], path.verify(["a"])
    (['b'], 'never', False)

    Ctrl-C ends any search, which then returns what it has. A problem can be pickled.
    """

    def __init__(self, reader: Callable[[dict[str, Any]], Input], keywords: Mapping[str, Any], radius: Any) -> None:
        options = given(keywords, ProblemOptions) | ({} if radius is None else {"radius": radius})
        is_weighted = "weights" in options
        found = reader(options)
        self._sets, self._elements = sets, elements = found.sets, found.elements
        self._amounts = {}
        for keyword, labels, attributes in ("costs", sets, found.of_sets), ("weights", elements, found.of_elements):
            if isinstance(source := options.pop(keyword, None), str):
                if attributes is None:
                    raise TypeError(f"this input has no attribute {source!r}; pass {keyword} as a dict or an array")
                source = attributes(source)
            if source is not None:
                self._amounts[keyword] = labels.amounts(source, keyword)
        self._asked = Asked(
            distance=whole(options.pop("distance", 1), "distance"),
            total=switch(options, "total"),
            connected=switch(options, "connected"),
            required=sets.find(options.pop("require", []), "require"),
            forbidden=sets.find(options.pop("forbid", []), "forbid"),
            targets=elements.find(options.pop("targets"), "targets") if "targets" in options else None,
            times=whole(options.pop("times", 1), "times", 1),
            skip_unreachable=switch(options, "skip_unreachable"),
            budget=str(real(options.pop("budget"), "budget")) if "budget" in options else None,
            cover=percent(options.pop("cover")) if "cover" in options else None,
        )
        for name in (name for name, value in options.items() if value is not False):
            raise TypeError(f"{name}= has no meaning for this input")
        self._build, self._ignores_weights = found.build, is_weighted and not (self._asked.budget or self._asked.cover)
        self.__dict__["_model"] = self._completed(found.model, warn)

    @classmethod
    def dominating_set(cls, graph: Any, *, radius: float | str | None = None, **options: Unpack[ProblemOptions]) -> "Problem":
        """See `domset.dominating_set`."""
        return cls(partial(_graphs.read, graph), options, radius)

    @classmethod
    def set_cover(cls, sets: Any, *, radius: float | None = None, **options: Unpack[ProblemOptions]) -> "Problem":
        """See `domset.set_cover`."""
        return cls(partial(_covers.read_sets, sets), options, radius)

    @classmethod
    def hitting_set(cls, hyperedges: Any, **options: Unpack[ProblemOptions]) -> "Problem":
        """See `domset.hitting_set`."""
        return cls(partial(_covers.read_hyperedges, hyperedges), options, None)

    @classmethod
    def cover_places(cls, places: Any, radius: float | str, **options: Unpack[ProblemOptions]) -> "Problem":
        """See `domset.cover_places`."""
        return cls(partial(_places.read, places), options, radius)

    def solve(self, **options: Unpack[SearchOptions]) -> Result:
        """Finds the best set that it can. See `domset.dominating_set` for the keywords."""
        own, began, trace = given(options, SearchOptions), time.monotonic(), list[Progress]()
        starts = [*own.get("starts", []), *([own["start"]] if "start" in own else [])]
        starts = [self._sets.find(start.chosen if isinstance(start, Result) else start, "start") for start in starts]
        settings, shown = replace(Settings.of(own), starts=starts), own.get("progress", False)
        if not (isinstance(shown, bool) or callable(shown)):
            raise TypeError(f"progress must be True, False or a function, not {shown!r}")
        if "executor" not in own and ("workers" in own or "rounds" in own):
            raise TypeError("workers= and rounds= need executor=; threads= uses the cores of this machine")
        if self._ignores_weights:
            warn("the weights are not used, as all has to be covered; they count with budget= or cover=")
        self._check()
        due = 0.0

        def tell(seconds: float, stage: str, cost: str, bound: str, weights: list[str] | None) -> None:
            nonlocal due
            bound = weights[1] if weights and self._asked.budget else bound
            trace.append(Progress(seconds, stage, number(cost), number(bound), number(weights[0]) if weights else None))
            if callable(shown):
                shown(trace[-1])
            elif shown and seconds >= due:
                print(trace[-1], file=sys.stderr)
                due = seconds + max(PAUSE, seconds / 20)

        if "executor" in own:
            found, raised = _rounds.solve(self, settings, own, tell)
        else:
            found, raised = self._search(settings, tell)
        result = Result(self, found, trace, time.monotonic() - began)
        if found["fault"]:
            warn(f"internal error: {found['fault']}; giving the last good answer")
        if shown is True:
            print(f"{result.describe()}, in {result.seconds:.2f} s", file=sys.stderr)
        _pass_on(raised, result)
        if settings.exact and not result.optimal:
            raise NoProofError(result)
        return result

    def classify(self, **limits: Unpack[Limits]) -> dict[Any, str]:
        """Says for each vertex or set whether it is "always", "sometimes" or "never" in an optimum, or "unknown"."""
        self._check()
        classes, raised = self._call(partial(_native.classify, settings=Settings.of(given(limits, Limits))))
        return _pass_on(raised, dict(zip(self._sets.all(), classes, strict=True)))

    def curve(self, **limits: Unpack[Limits]) -> Curve:
        """The most weight that each budget covers, from nothing to everything."""
        self._check(needs_all=False)
        (rows, total, svg), raised = self._call(partial(_native.curve, settings=Settings.of(given(limits, Limits))))
        points = []
        for values, share, sets in rows:
            cost, covered, bound = map(number, values)
            points.append(CurvePoint(cost, covered, share, bound, self._sets.at(sets)))
        return _pass_on(raised, Curve(points, number(total), svg))

    def enumerate(self, limit: int | None = 100, **limits: Unpack[Limits]) -> Optima:
        """Lists optimal sets, each once. With a `limit` of 0 or None it lists all that fit in about 1 GB."""
        self._check()
        settings, most = Settings.of(given(limits, Limits)), whole(limit or 0, "limit", bits=64) or None
        (sets, cost, is_complete), raised = self._call(partial(_native.enumerate, settings=settings, limit=most))
        return _pass_on(raised, Optima(list(map(self._sets.at, sets)), number(cost) if cost else None, is_complete))

    def verify(self, chosen: Iterable[Hashable]) -> bool:
        """Whether a set is valid. `violation` tells why not."""
        return self.violation(chosen) is None

    def violation(self, chosen: Iterable[Hashable]) -> str | None:
        """What keeps a set from being valid, or None."""
        sets = self._sets.find(chosen, "chosen")
        self._check_reach()
        return self._model.flaw(sets) and self._named(quoted=True).flaw(sets)

    def __repr__(self) -> str:
        return "<Problem: {} sets, {} elements, {} pairs>".format(*self._model.counts())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_model"}

    @cached_property
    def _model(self) -> _native.Model:
        return self._completed(None, lambda _: None)

    def _completed(self, model: _native.Model | None, on_warning: Callable[[str], None]) -> _native.Model:
        with translated():
            model = model or self._build()
            for keyword, amounts in self._amounts.items():
                decimals = (model.set_costs if keyword == "costs" else model.set_weights)(amounts)
                if decimals is not None:
                    on_warning(f"exact sums of these {keyword} would not fit, so they are rounded to {decimals} decimals")
            model.ask(self._asked)
        return model

    def _named(self, quoted: bool) -> _native.Model:
        are_hyperedges = self._elements.noun == "hyperedge"
        return self._model.with_names(self._sets.names(quoted), self._elements.names(quoted), are_hyperedges)

    def _call(self, function: Callable[[_native.Model], T], quoted: bool = True) -> T:
        """Names take time to hand over, so they are only for the message of a call that has failed."""
        with translated():
            try:
                return function(self._model)
            except _native.NoSolution:
                return function(self._named(quoted))

    def _search(
        self, settings: Settings, tell: Callable[[float, str, str, str, list[str] | None], None] = lambda *_: None
    ) -> "tuple[_native.Found, BaseException | None]":
        return self._call(partial(_native.solve, settings=settings, on_state=tell))

    def _check_reach(self) -> None:
        # Its message puts names in quotes itself.
        self._call(_native.Model.check_reach, quoted=False)

    def _check(self, needs_all: bool = True) -> None:
        if needs_all:
            self._check_reach()
        self._check_memory()
        unheld, warning = self._model.unreachable()
        if unheld:
            warn(f"no set reaches {len(unheld)} of the elements, such as {self._elements.at(unheld[:1])[0]!r}")
        if warning:
            warn(str(self._named(quoted=False).unreachable()[1]))

    def _check_memory(self) -> None:
        """The extension module checks the rest."""
        if self._asked.distance > 1 and (count := len(self._sets)):
            balls = [len(self._model.covered_by(count * sample // SAMPLES)) for sample in range(SAMPLES)]
            _native.check_memory(2 * count, min(count * sum(balls) // SAMPLES, MOST_PAIRS) // 3, 1)


def _pass_on(raised: BaseException | None, result: T) -> T:
    """Ctrl-C only ends a search. Any other exception goes on, with the result as its attribute `result`."""
    if raised is None or isinstance(raised, KeyboardInterrupt):
        return result
    raised.__dict__["result"] = result
    raise raised
