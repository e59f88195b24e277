import math
from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from roundlot.report import formats
from roundlot.report.axes import date_axis, number_axis
from roundlot.report.blocks import Chart, Column, Section, Series, Table
from roundlot.report.drawing import draw, thin, unbroken_runs, with_points
from roundlot.report.previews import image, previews

quick = settings(derandomize=True, max_examples=100, deadline=None)


def chart(*series, **options):
    return with_points(Chart("Title", "Unit", "marts.x", series, **options))


def paths(drawn):
    return etree.fromstring(f"<svg>{drawn.shapes}</svg>").xpath("//path/@d")


@pytest.mark.parametrize(
    ("show", "value", "expected"),
    [
        (formats.number(2), Decimal("2.675"), "2.68"),
        (formats.number(2), -0.125, "−0.13"),
        (formats.number(1, signed=True), -0.04, "0.0"),
        (formats.number(), math.nan, "–"),
        (formats.percent(), 0.285, "29%"),
        (formats.amount, 999_600_000, "1.00bn"),
        (formats.amount, Decimal("-25000000.00"), "−25m"),
        (formats.amount, 250_000, "250,000"),
        (formats.rate, Decimal("1.7139500000"), "1.71395"),
    ],
)
def test_numbers_round_half_away_from_zero(show, value, expected):
    assert show(value) == expected


@quick
@given(st.lists(st.floats(-1e14, 1e14), min_size=1, max_size=4), st.booleans())
def test_an_axis_holds_its_values_and_its_labels_tell_the_truth(values, from_zero):
    axis = number_axis(values, from_zero)
    assert all(-1e-6 <= axis.place(value) <= 1 + 1e-6 for value in values)
    assert 2 <= len(axis.ticks) <= 7
    for place, label in axis.ticks:
        for written, meant in {"−": "-", ",": "", "tn": "e12", "bn": "e9", "m": "e6"}.items():
            label = label.replace(written, meant)
        assert axis.place(float(label)) == pytest.approx(place, abs=1e-4)


@quick
@given(st.dates(date(1990, 1, 1), date(2030, 1, 1)), st.integers(0, 20_000), st.booleans())
def test_any_span_of_dates_has_a_few_labels(first, days, for_bars):
    ticks = date_axis([first, first + timedelta(days)], for_bars).ticks
    assert 1 <= len(ticks) <= 6
    assert all(0 <= place <= 1 for place, _ in ticks)


def test_a_line_lies_where_its_values_say():
    assert paths(draw(chart(Series("a", [(0, 0), (1, 10), (4, 5)])))) == ["M0 1000 250 0 1000 500"]


def test_stacked_bars_stand_on_each_other_and_hang_below_zero():
    bars = [Series(str(size), [("x", size)], "bars") for size in (2, -1, 2)]
    # The axis runs from −1 to 4.
    assert paths(draw(chart(*bars, stacked=True))) == [
        "M450.0 800V400h100.00V800z",
        "M450.0 800V1000h100.00V800z",
        "M450.0 400V0h100.00V400z",
    ]


def test_thinning_keeps_a_single_days_spike():
    points = [(at / 10_000, 0.5 + math.sin(at) / 10) for at in range(10_001)]
    points[1234], points[1235] = (0.1234, 1.0), (0.1235, 0.0)
    kept = thin(points)
    assert len(kept) < 820
    assert {points[0], points[1234], points[1235], points[-1]} <= set(kept) <= set(points)


def test_a_line_breaks_at_a_missing_value_or_month_and_not_at_easter():
    days = [date(2012, 4, day) for day in (2, 3, 4, 10, 11, 12, 13)] + [date(2012, 6, 1)]
    series = Series("a", list(zip(days, [1, 2, 3, 4, None, 5, 6, 7], strict=True)))
    assert [[y for _, y in run] for run in unbroken_runs(series)] == [[1, 2, 3, 4], [5, 6], [7]]


def test_what_is_no_number_is_not_drawn():
    assert chart(Series("a", [(1, None), (2, math.nan), (3, math.inf)])).series == []


def test_text_stays_text_in_a_preview():
    name = "<script>|[a](b)"
    drawn = chart(Series(name, [(name, 1)], "dots"))
    assert name in "".join(etree.fromstring(image(drawn)).itertext())
    table = Table("T", "marts.x, marts.y", [Column("Bank")], [(name,)])
    [(asset, shown)] = previews([Section("s", "S", [drawn, table])]).items()
    assert asset == "marts.x"
    assert shown["chart"].startswith("![Title](data:image/svg+xml;base64,")
    assert shown["preview"].endswith(r"| \<script\>\|\[a\]\(b\) |")
