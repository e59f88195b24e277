"""How an explanation writes numbers."""

from decimal import ROUND_HALF_UP, Decimal

Number = Decimal | float | int


def rounded(value: Number, decimals: int) -> Decimal:
    return Decimal(str(value)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP) + 0


def figure(value: Number | None, least: int = 2, most: int = 6) -> str:
    """With thousands marked, and no more trailing zeros than `least` decimals need."""
    if value is None:
        return ""
    whole, _, fraction = f"{rounded(value, most):,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(least, "0")
    return f"{whole}.{fraction}" if fraction else whole


def percent(rate: Number | None) -> str:
    return "" if rate is None else f"{figure(rate)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
