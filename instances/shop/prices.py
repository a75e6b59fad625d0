"""The prices of an invented shop, in cents. The tutorial shrinks its test suite."""


def discount(amount: int, customer: str) -> int:
    if customer == "staff":
        return amount // 4
    if customer == "member" and amount >= 5000:
        return amount // 10
    return 0


def postage(amount: int, country: str) -> int:
    if country != "home":
        return 1500
    if amount >= 3000:
        return 0
    return 490


def total(amount: int, customer: str, country: str) -> int:
    if amount <= 0:
        raise ValueError("the cart is empty")
    return amount - discount(amount, customer) + postage(amount, country)
