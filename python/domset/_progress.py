"""What a search tells on its way."""

from typing import NamedTuple


def number(text: str) -> float:
    """A whole number stays exact."""
    return int(text) if text.isdigit() else float(text)


class Progress(NamedTuple):
    """A change of the best set or of the bound. `covered` is None unless there is a budget or a share."""

    seconds: float
    stage: str
    cost: float
    bound: float
    covered: float | None

    def __str__(self) -> str:
        covered = "" if self.covered is None else f"  covered {self.covered}"
        return f"{self.seconds:8.2f} s  {self.stage:<14}  cost {self.cost}{covered}  bound {self.bound}"
