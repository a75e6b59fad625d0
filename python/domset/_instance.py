"""A problem in the extension module, with the caller's objects that its indices stand for."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import NDArray

from . import _native, _tables, _travel
from ._errors import Renderer, recording, warn
from ._inputs import Input
from ._keywords import DEFAULTS
from ._labels import Labels
from ._options import amount_of, length, percent, switch, whole
from ._question import Asked, Settings
from ._recipe import OPEN, Additions, File, Trips

T = TypeVar("T")
Tell = Callable[[float, str, str, "_native.Objective", "_native.Weights | None"], None]
# The vertices from which the pairs within a distance are estimated, and the most that are stored for a search.
SAMPLES = 8
MOST_PAIRS = 150_000_000


class Instance:
    """It takes the keywords that it uses out of `options`, and refuses the rest.

    `sets` are those that the caller has given, and `all_sets` go on with the existing sites that are none of them.
    """

    def __init__(self, reader: Callable[[dict[str, Any]], Input], options: dict[str, Any]) -> None:
        self.warnings: list[str] = []
        with recording(self.warnings):
            self._read(reader, options)

    def _read(self, reader: Callable[[dict[str, Any]], Input], options: dict[str, Any]) -> None:
        goals = [goal for goal in ("least_radius", "least_mean") if switch(options, goal)]
        for goal in goals:
            for name in {"radius", "at_least"} & options.keys():
                raise ValueError(f"{goal}=True does not work with {name}=")
        if goals:
            options["radius"] = OPEN
        travels = [keyword for keyword in ("distances", "network") if keyword in options]
        if len(travels) > 1:
            raise ValueError("distances= does not work with network=")
        vertices = options.pop("vertices") if isinstance(options.get("vertices"), os.PathLike) else None
        has_demands = "demands" in options
        found = reader(options)
        if vertices and found.sets is not None:
            raise TypeError("vertices= can be a file only if the graph is one; pass the names as a list")
        if vertices:
            options["vertices"] = vertices
        if "distances" in options:
            options["distances"] = _travel.as_table(options["distances"])
        self.recipe, self.crs = found.recipe, found.crs
        self.recipe.travel = travels[0] if travels else None
        files = _tables.side_files(found, options)
        self.files = files | ({"": self.recipe.source} if isinstance(self.recipe.source, File) else {})
        added = {keyword: files.pop(keyword) for keyword in ("existing", *travels) if keyword in files}
        self.recipe.files = files
        if self.files and found.sets is not None and found.elements is not None:
            self.recipe.names = found.sets.names()
            self.recipe.element_names = None if found.elements is found.sets else found.elements.names()
        draft = self._draft()
        self._label(found, draft)
        self.amounts = {keyword: self._amounts(keyword, found, options) for keyword in ("costs", "weights")}
        demands = self._demands(found, options) if has_demands else None
        towards_sites = switch(options, "towards_sites")
        trips = self._trips(found, draft, towards_sites, options)
        additions = Additions(added, trips, towards_sites, switch(options, "from_sites"), length(options, "snap"))
        self.additions = additions if any(additions) else None
        self.asked = self._question(options, goals, demands)
        if options.get("radius") == OPEN:
            raise TypeError(f"{goals[0]}= needs a graph or distances, and this input has neither")
        for name in (name for name, value in options.items() if value is not False):
            raise TypeError(f"{name}= has no meaning for this input")
        model, warnings = self._build(draft)
        self._model: _native.Model | None = model
        if self.additions and (further := model.names(len(self.sets))):
            table = found.tables.get("existing")
            columns = [cells for _, cells in table.columns] if isinstance(table, _tables.Table) else []
            self.all_sets = Labels([*self.sets.all(), *_tables.objects_of(further, columns[:1])], self.sets.noun)
        for warning in warnings:
            warn(self.renderer.remark(warning))

    def _label(self, found: Input, draft: _native.Draft) -> None:
        if found.sets is not None and found.elements is not None:
            self.sets, self.elements = found.sets, found.elements
        elif draft.is_hypergraph():
            self.sets = _tables.labels_in(draft, found.tables, False, "set")
            self.elements = _tables.labels_in(draft, found.tables, True, "element")
        elif found.needs_hypergraph:
            raise ValueError("the input was read as a graph; pass format= such as 'set-element', 'incidence', 'sets' "
                             "or 'hyperedges', or call dominating_set")
        else:
            self.sets = self.elements = _tables.labels_in(draft, found.tables, False, "vertex")
        self.all_sets = self.sets

    def _amounts(self, keyword: str, found: Input, options: dict[str, Any]) -> NDArray[Any] | list[str] | None:
        """The costs, the weights or the demands, if they are in memory."""
        labels = self.sets if keyword == "costs" else self.elements
        source = options.pop(keyword, None)
        default = options.pop(DEFAULTS[keyword], None)
        if isinstance(name := source, str):
            values = found.attribute(name) if found.attribute else [None]
            if len(values) and all(value is None for value in values):
                raise ValueError(f"no {labels.noun} has the attribute {name!r}; pass {keyword} as a dict or an array")
            source = dict(zip(labels.all(), values, strict=True))
        return None if source is None else labels.amounts(source, keyword, default)

    def _demands(self, found: Input, options: dict[str, Any]) -> list[int] | None:
        """Those that are in memory. In any case, `times` then only stands in for a missing one."""
        amounts = self._amounts("demands", found, options)
        if amounts is None:
            return None
        for label, amount in zip(self.elements.all(), map(float, amounts), strict=True):
            if not amount.is_integer() or amount >= 2**32:
                raise ValueError(f"the demand of the {self.elements.noun} {label!r} must be whole and below 2**32, not {amount}")
        return [int(float(amount)) for amount in amounts]

    def _trips(self, found: Input, draft: _native.Draft, towards_sites: bool, options: dict[str, Any]) -> Trips | None:
        """The distances that are in memory, and have no names."""
        if "network" in options:
            return _travel.of_streets(options.pop("network"), options.pop("value", None), draft.system() or self.crs)
        if "distances" in options and isinstance(found.tables.get("existing"), _tables.Table):
            raise TypeError("an array of distances has none for a table of existing sites; add those to the sites, "
                            "and list their names in existing=")
        if "distances" in options:
            return _travel.of_matrix(options.pop("distances"), self.sets, self.elements, towards_sites)
        return None

    def _question(self, options: dict[str, Any], goals: list[str], demands: list[int] | None) -> Asked:
        forbidden = self.sets.find(options.pop("forbid", []), "forbid")
        if (then := options.pop("then", None)) not in (None, "distance"):
            raise ValueError(f"then must be 'distance', not {then!r}")
        if "sites" in options:
            forbidden += sorted(set(range(len(self.sets))) - set(self.sets.find(options.pop("sites"), "sites")))
        return Asked(
            distance=whole(options.pop("distance", 1), "distance"),
            total=switch(options, "total"),
            connected=switch(options, "connected"),
            required=self.sets.find(options.pop("require", []), "require"),
            forbidden=forbidden,
            targets=self.elements.find(options.pop("targets"), "targets") if "targets" in options else None,
            times=whole(options.pop("times", 1), "times", 1),
            skip_unreachable=switch(options, "skip_unreachable"),
            budget=amount_of(options.pop("budget"), "budget") if "budget" in options else None,
            cover=percent(options.pop("cover")) if "cover" in options else None,
            least_radius="least_radius" in goals,
            least_mean="least_mean" in goals,
            existing=self.sets.find(options.pop("existing"), "existing") if "existing" in options else [],
            then_distance=then is not None,
            independent=switch(options, "independent"),
            demands=demands,
            exempt_chosen=switch(options, "exempt_chosen"),
        )

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_model": None}

    @property
    def renderer(self) -> Renderer:
        return Renderer(self.files, self.all_sets.at, self.elements.at)

    @property
    def model(self) -> _native.Model:
        """After pickling, it is built again."""
        if self._model is None:
            self._model, _ = self._build(self._draft())
        return self._model

    def _draft(self) -> _native.Draft:
        with Renderer(self.files).raising():
            return _native.draft(self.recipe)

    def _build(self, draft: _native.Draft) -> "tuple[_native.Model, list[_native.Remark]]":
        are_hyperedges = self.elements.noun == "hyperedge"
        with self.renderer.raising():
            return draft.build(self.asked, self.amounts["costs"], self.amounts["weights"], are_hyperedges, self.additions)

    def describe(self) -> str:
        return self.renderer.words(self.model.describe())

    def call(self, function: Callable[[_native.Model], T]) -> T:
        with self.renderer.raising():
            return function(self.model)

    def search(self, settings: Settings, tell: Tell = lambda *_: None) -> "tuple[_native.Found, BaseException | None]":
        return self.call(lambda model: _native.solve(model, settings, tell))

    def check(self, needs_all: bool = True) -> None:
        """Comes before each search."""
        if needs_all:
            self.call(_native.Model.check_reach)
        # The extension module checks the rest of the memory.
        if self.asked.distance > 1 and (count := len(self.sets)):
            balls = [len(self.model.covered_by(count * sample // SAMPLES)) for sample in range(SAMPLES)]
            _native.check_memory(2 * count, min(count * sum(balls) // SAMPLES, MOST_PAIRS) // 3, 1)
        for gap in self.model.gaps():
            warn(self.renderer.words(gap["parts"]))
