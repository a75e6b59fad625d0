"""More tests than the lines of prices.py need."""

import pytest
from prices import total


@pytest.mark.parametrize("country", ["home", "abroad"])
@pytest.mark.parametrize("customer", ["guest", "member", "staff"])
@pytest.mark.parametrize("amount", [500, 2000, 4000, 8000])
def test_total(amount: int, customer: str, country: str) -> None:
    assert 0.75 * amount <= total(amount, customer, country) <= amount + 1500


def test_empty_cart() -> None:
    with pytest.raises(ValueError, match="empty"):
        total(0, "guest", "home")
