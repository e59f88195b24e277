"""Numbers and dates as the report prints them. Rounding is half away from zero."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal

Number = float | Decimal
Format = Callable[[Number | None], str]

EMPTY = "–"
MINUS = "−"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def text(value: object) -> str:
    return EMPTY if value is None else str(value)


def day(value: date) -> str:
    return f"{value.day}\u00a0{MONTHS[value.month - 1]}\u00a0{value.year}"


def moment(value: datetime) -> str:
    return f"{day(value)}, {value:%H:%M}"


def month(value: date) -> str:
    return f"{MONTHS[value.month - 1]}\u00a0{value.year}"


def span(first: date, last: date) -> str:
    return day(first) if first == last else f"{day(first)} to {day(last)}"


def number(decimals: int = 0, signed: bool = False, unit: str = "", times: int = 1) -> Format:
    """A format such as `number(1, signed=True, unit=" bp")`."""

    def show(value: Number | None) -> str:
        if value is None or not (exact := Decimal(str(value))).is_finite():
            return EMPTY
        rounded = _ROUNDING.quantize(exact * times, Decimal(1).scaleb(-decimals))
        sign = MINUS if rounded < 0 else "+" if signed and rounded > 0 else ""
        return f"{sign}{abs(rounded):,f}{unit}".replace(" ", "\u00a0")

    return show


def percent(decimals: int = 0) -> Format:
    """For a share between 0 and 1."""
    return number(decimals, unit="%", times=100)


def amount(value: Number | None) -> str:
    """Money to about three figures, as in 1.25bn."""
    if value is None:
        return EMPTY
    exact = Decimal(str(value))
    for power, suffix in ((12, "tn"), (9, "bn"), (6, "m")):
        if (size := abs(exact).scaleb(-power)) >= Decimal("0.9995"):
            decimals = 0 if size >= 100 or size % 1 == 0 else 1 if size >= 10 else 2
            return number(decimals)(exact.scaleb(-power)) + suffix
    return number()(exact)


def rate(value: Number | None) -> str:
    """A fixing with all of its decimals, and at least two."""
    if value is None:
        return EMPTY
    return number(max(2, -int(Decimal(str(value)).normalize().as_tuple().exponent)))(value)


def words(name: str) -> str:
    """A code such as zero_rate, as a heading."""
    return name.replace("_", " ").capitalize()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(3)(value)


def stars(p: float | None) -> str:
    """Three for significance at 1%, two at 5% and one at 10%."""
    return "" if p is None else "*" * sum(p < level for level in (0.01, 0.05, 0.1))
