"""A fast anytime solver for dominating set, set cover, hitting set and siting.

>>> import domset
>>> domset.set_cover({"north": {1, 2}, "east": {2}, "west": {3}}).chosen
['north', 'west']

`dominating_set`, `set_cover`, `hitting_set` and `cover_places` solve in one call. A `Problem` takes the same
input, and also gives classes, curves and all optima, and verifies a set.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._errors import NoSolutionError
    from ._functions import cover_places, dominating_set, hitting_set, set_cover
    from ._problem import NoProofError, Problem, Result
    from ._progress import CurveProgress, Progress
    from ._results import Curve, CurvePoint, Optima

    __version__: str

__all__ = [
    "Curve",
    "CurvePoint",
    "CurveProgress",
    "NoProofError",
    "NoSolutionError",
    "Optima",
    "Problem",
    "Progress",
    "Result",
    "cover_places",
    "dominating_set",
    "hitting_set",
    "set_cover",
]

if not TYPE_CHECKING:
    # The names are loaded on first use, so that the command does not wait for NumPy.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("._native", __name__).VERSION
        if name not in __all__:
            raise AttributeError(f"module 'domset' has no attribute {name!r}")
        modules = (import_module(module, __name__) for module in ("._errors", "._results", "._problem", "._functions"))
        return globals().setdefault(name, next(getattr(module, name) for module in modules if hasattr(module, name)))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
