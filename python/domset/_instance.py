"""A problem in the extension module, with the caller's objects that its indices stand for."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import NDArray

from . import _files, _native, _travel
from ._errors import Renderer, warn
from ._inputs import Input
from ._labels import Labels
from ._options import budget_of, percent, real, switch, whole
from ._recipe import OPEN, Additions, Asked, Settings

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
        if least_radius := switch(options, "least_radius"):
            for name in {"radius", "at_least"} & options.keys():
                raise ValueError(f"least_radius=True does not work with {name}=")
            options["radius"] = OPEN
        travel = _travel.keyword_of(options)
        if isinstance(options.get("vertices"), os.PathLike):
            vertices = {"vertices": options.pop("vertices")}
            found = reader(options)
            if found.sets is not None:
                raise TypeError("vertices= can be a file only if the graph is one; pass the names as a list")
            options |= vertices
        else:
            found = reader(options)
        self.recipe, self.crs = found.recipe, found.crs
        self.recipe.travel = travel
        files = _files.add_side_files(found, options)
        additions = Additions(files, found.existing and found.existing[0], towards_sites=switch(options, "towards_sites"))
        draft = self._draft()
        self.sets, self.elements = _files.labels_of(found, draft)
        self.all_sets = self.sets
        if found.needs_hypergraph and self.sets is self.elements:
            raise ValueError(f"{self.recipe.file_names()['']} was read as a graph; pass format= such as 'set-element', "
                             "'incidence', 'sets' or 'hyperedges', or call dominating_set")
        self.amounts: dict[str, NDArray[Any] | list[str]] = {}
        for keyword, labels, attributes in ("costs", self.sets, found.of_sets), ("weights", self.elements, found.of_elements):
            source = options.pop(keyword, None)
            if is_attribute := isinstance(source, str):
                if attributes is None:
                    raise TypeError(f"this input has no attribute {source!r}; pass {keyword} as a dict or an array")
                source = attributes(source)
            if source is not None:
                has_default = keyword == "weights" and "default_weight" in options
                default = real(options.pop("default_weight"), "default_weight") if has_default else None
                self.amounts[keyword] = labels.amounts(source, keyword, is_callers=not is_attribute, default=default)
        _travel.add(additions, found, (self.sets, self.elements), options)
        self.additions = additions if travel or files or found.existing or additions.towards_sites else None
        self.asked = self._question(options, least_radius)
        if options.get("radius") == OPEN:
            raise TypeError("least_radius= needs a graph or distances, and this input has neither")
        for name in (name for name, value in options.items() if value is not False):
            raise TypeError(f"{name}= has no meaning for this input")
        model, warnings = self._build(draft)
        self._model: _native.Model | None = model
        if self.additions and (further := model.names(len(self.sets))):
            objects = dict(zip(found.existing[1].names(), found.existing[1].all(), strict=True)) if found.existing else {}
            names = (name.decode(errors="surrogateescape") for name in further)
            self.all_sets = Labels([*self.sets.all(), *(objects.get(name, name) for name in names)], self.sets.noun)
        for warning in warnings:
            warn(self.renderer.remark(warning))

    def _question(self, options: dict[str, Any], least_radius: bool) -> Asked:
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
            budget=budget_of(options.pop("budget")) if "budget" in options else None,
            cover=percent(options.pop("cover")) if "cover" in options else None,
            least_radius=least_radius,
            existing=self.sets.find(options.pop("existing"), "existing") if "existing" in options else [],
            then_distance=then is not None,
        )

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_model": None}

    @property
    def renderer(self) -> Renderer:
        added = {keyword: file.name for keyword, file in self.additions.files} if self.additions else {}
        return Renderer(self.recipe.file_names() | added, self.all_sets.at, self.elements.at)

    @property
    def model(self) -> _native.Model:
        """After pickling, it is built again."""
        if self._model is None:
            self._model, _ = self._build(self._draft())
        return self._model

    def _draft(self) -> _native.Draft:
        with Renderer(self.recipe.file_names()).raising():
            return _native.draft(self.recipe)

    def _build(self, draft: _native.Draft) -> "tuple[_native.Model, list[_native.Remark]]":
        are_hyperedges = self.elements.noun == "hyperedge"
        with self.renderer.raising():
            costs, weights = self.amounts.get("costs"), self.amounts.get("weights")
            return draft.build(self.asked, costs, weights, are_hyperedges, self.additions)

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
