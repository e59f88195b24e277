"""Each of the paper's tables, on a panel small enough to work out on paper."""

import math
from statistics import mean, stdev

import pytest
from pytest import approx

import roundlot
from tests.support.models import Models
from tests.support.studies import MARCH, panel, studied

# Day, bank, inferred millions and rate, reported millions and rate. Most gaps lie on an edge.
LENDING = [
    (0, "A", 100, 2.00, 100, 2.00),
    (1, "A", 105, 2.005, 100, 2.00),
    (2, "A", 50, 1.98, 100, 2.00),
    (3, "A", 45, 2.10, 0, None),
    (5, "A", 0, None, 999, 2.00),
    (0, "B", 0, None, 100, 2.02),
    (1, "B", 400, 2.20, 200, 2.00),
    (2, "B", 100, 2.004, 100, 2.00),
]


@pytest.fixture(scope="module")
def models():
    return studied(panel(LENDING), normal_days=MARCH[:2])


def by_bank(models, columns):
    return models.rows(f"select {columns} from marts.reliability_by_bank order by bank")


def buckets(models, measure, bank):
    found = models.rows(f"from marts.reliability_distributions where measure = '{measure}'")
    edges = [(row.lower_edge and float(row.lower_edge), row) for row in found if row.bank == bank]
    return len(edges), {edge: row.share_days for edge, row in edges if row.days}


def coefficients(models, model):
    found = models.rows(f"from marts.regressions where model = '{model}'")
    return {row.subject if model == "rate_bias" else row.term: row for row in found}


def test_table_1_leaves_out_the_day_whose_loans_cannot_be_seen(models):
    columns = (
        "market_share_inferred, market_share_reported, market_share_gap_pp, market_share_ratio"
    )
    a, b = by_bank(models, columns)
    assert a == approx((3 / 8, 3 / 7, -300 / 56, 7 / 8))
    assert b == approx((5 / 8, 4 / 7, 300 / 56, 35 / 32))


def test_table_2_counts_all_days_with_inferred_figures(models):
    columns = "share_both, share_inferred_only, share_reported_only, share_neither, share_correct"
    assert by_bank(models, columns) == [(0.6, 0.2, 0, 0.2, 0.8), (0.4, 0, 0.2, 0.4, 0.8)]


@pytest.mark.parametrize(("before", "after", "days"), [(5, 5, 11), (6, 1, 2), (1, 6, 2), (6, 6, 1)])
def test_table_2_counts_a_quiet_week_but_no_longer_stretch_without_reports(before, after, days):
    lending = [(0, "A", 9, 2, 0, None), (before, "A", 9, 2, 9, 2)]
    models = panel([*lending, (before + after + 1, "A", 0, None, 0, None)])
    assert by_bank(models, "days, share_both") == [(days, 1 / days)]


def test_table_3(models):
    a, b = by_bank(models, "share_volume_exact, share_volume_over, share_volume_under")
    assert (a, b) == (approx((1 / 3, 1 / 3, 1 / 3)), (0.5, 0.5, 0))


def test_table_4_includes_lower_edges(models):
    assert buckets(models, "volume", "A") == (11, approx({-0.5: 1 / 3, 0: 1 / 3, 0.05: 1 / 3}))
    assert buckets(models, "volume", "B") == (11, {0: 0.5, 1: 0.5})


def test_table_5_includes_upper_edges_and_takes_normal_days_alone(models):
    assert buckets(models, "market_rate", None) == (4, {0: 0.5, 10: 0.5})


def test_figures_1_and_2(models):
    days = models.rows("from marts.reliability_market_days order by date")
    assert [day.inferred_volume / 10**6 for day in days] == [100, 505, 150, 45, 0]
    assert [day.reported_volume / 10**6 for day in days] == [200, 300, 200, 0, 0]
    gaps = [float(day.rate_gap_bp) for day in days[:3]]
    assert gaps == approx([-1, (105 * 0.5 + 400 * 20) / 505, -0.4])
    assert days[3].rate_gap_bp is None


def test_without_a_nowa_benchmark_every_day_of_reported_lending_is_normal():
    models = panel(LENDING, settings='preset = "nok"\n[benchmarks.NOWA]\nenabled = false')
    assert buckets(studied(models, MARCH[:1]), "market_rate", None)[1] == approx(
        {0: 2 / 3, 10: 1 / 3}
    )


def test_table_6_takes_half_a_basis_point_for_a_difference(models):
    columns = "share_rate_same, share_rate_over, mean_over_bp, share_rate_under, mean_under_bp"
    a, b = by_bank(models, columns)
    assert (a, b) == (approx((1 / 3, 1 / 3, 0.5, 1 / 3, -2)), (0.5, 0.5, 20, 0, None))


def test_table_7(models):
    assert buckets(models, "rate", "A") == (11, approx({0: 1 / 3, 0.5: 1 / 3, 2: 1 / 3}))
    assert buckets(models, "rate", "B") == (11, {0: 0.5, 18: 0.5})


def test_table_8_daily_and_with_too_few_days(models):
    rows = {row[:2]: row[2:] for row in models.rows("from marts.reliability_by_horizon")}
    assert rows["A", 1] == approx((3, 2.5 / 3, 0.55 / 3))
    assert rows[None, 1] == approx((3, (1.4 + 8052.5 / 505) / 3, (100 + 205 + 50) / 700))
    assert rows["A", 5] == rows[None, 20] == (0, None, None)


def test_table_8_rolls_over_lending_days_and_sees_through_a_policy_change():
    # Six lending days. The policy rate rises by 100 bp on the last, and the bank follows it.
    lending = [
        (0, "A", 100, 2.05, 100, 2.00),
        *((day, "A", 100, 2.00, 100, 2.00) for day in (1, 3, 4, 7)),
        (8, "A", 200, 3.00, 100, 3.00),
        (9, "A", 0, None, 1, 3.00),
    ]
    query = "from marts.reliability_by_horizon where bank = 'A' and lending_days = 5"
    models = studied(panel(lending, policy=[(MARCH[0], 2), (MARCH[8], 3)]))
    assert models.rows(query)[0][2:] == approx((2, (1 + 0) / 2, (0 + 0.2) / 2))
    unknown = studied(panel(lending, policy=[(MARCH[8], 3)]))
    assert unknown.rows(query)[0][2:] == (2, None, approx(0.1))


def test_table_9(models):
    found = coefficients(models, "rate_bias")
    for subject, gaps in {"A": [0, 0.5, -2], "B": [20, 0.4], "all": [0, 0.5, -2, 20, 0.4]}.items():
        row = found[subject]
        expected = (mean(gaps), stdev(gaps) / math.sqrt(len(gaps)), len(gaps))
        assert (row.estimate, row.std_error, row.observations) == approx(expected)
    # With one degree of freedom, Student's t is Cauchy.
    assert found["B"].p_value == approx(1 - 2 / math.pi * math.atan(10.2 / 9.8))


def test_table_10():
    # Each factor takes two values, and every combination occurs twice, 1 bp either side of
    # 10 − 2·(large day) + 3·(large bank) − 4·(domestic). So each effect has a variance of 4/16.
    banks, lending = [], [(4, "B00", 0, None, 1, 2)]
    for large, domestic in ((0, 0), (0, 1), (1, 0), (1, 1)):
        name = f"B{large}{domestic}"
        assets = 10 ** (9 + large)
        banks.append({"bank": name, "panel": True, "total_assets": assets, "domestic": domestic})
        for day, (busy, error) in enumerate(((0, 1), (0, -1), (1, 1), (1, -1))):
            gap = (10 - 2 * busy + 3 * large - 4 * domestic + error) * (-1) ** day
            lending.append((day, name, 77, round(2 + gap / 100, 2), 100 * 2**busy, 2))
    found = coefficients(studied(panel(lending, banks)), "rate_error_drivers")
    for term, effect, step in (
        ("log_lending", -2, math.log(2)),
        ("log_assets", 3, math.log(10)),
        ("domestic", -4, 1),
    ):
        assert (found[term].estimate, found[term].std_error) == approx((effect / step, 0.5 / step))
    assert (found["domestic"].observations, found["domestic"].r_squared) == (16, approx(29 / 33))


def test_table_10_can_take_the_whole_panels_lending():
    # A lends the same each day, and its gap falls by 1 bp whenever the panel's volume doubles.
    lending = [(day, "A", 100, round(2.1 - day / 100, 2), 100, 2) for day in range(5)]
    lending += [(day, "B", 0, None, 100 * 2**day - 100, 2) for day in range(6)]
    models = panel(lending, settings='preset = "nok"\n[reliability]\nlending = "panel"')
    found = coefficients(studied(models), "rate_error_drivers")
    assert found["log_lending"].estimate == approx(-1 / math.log(2))


def test_the_panels_share_is_of_all_lenders_volume():
    lending = [(0, "A", 93, 2, 93, 2), (0, "B", 7, 2, 0, None), (1, "A", 0, None, 1, 2)]
    models = studied(panel(lending, [{"bank": "A", "panel": True}]))
    assert models.rows("select market_volume, share_panel from marts.reliability_market_days") == [
        (100 * 10**6, approx(0.93))
    ]


def test_loans_for_customers_can_be_left_out():
    lending = [(0, "A", 100, 2, 100, 2), (0, "A", 50, 2.3, 0, None), (1, "A", 0, None, 1, 2)]
    for customers, expected in (("true", (0, 10, 5e7)), ("false", (1, 0, 5e7))):
        models = panel(lending, settings=f'preset = "nok"\n[reliability]\ncustomers = {customers}')
        models.given("int_loans", "select * replace (rate > 2 as for_customer) from given_loans")
        assert by_bank(models, "share_volume_exact, rmse_rate_bp, customer_volume") == [expected]


def test_table_11(models):
    a, b = by_bank(models, "rmse_volume, rmse_rate_bp")
    assert a == approx((math.sqrt(2525 / 3) / 100, math.sqrt(4.25 / 3)))
    assert b == approx((math.sqrt(40000 / 2) / 150, math.sqrt(400.16 / 2)))


def test_one_panel_bank_has_no_effect_of_size_or_origin():
    lending = [(day, "A", 50, 2 + day**2 / 100, 10 + day, 2) for day in range(6)]
    banks = [{"bank": "A", "panel": True, "total_assets": 10**9, "domestic": True}]
    found = coefficients(studied(panel(lending, banks)), "rate_error_drivers")
    assert (found["log_assets"].estimate, found["domestic"].estimate) == (None, None)
    assert "domestic is constant" in found["domestic"].note


@pytest.mark.parametrize(
    ("lending", "reason"),
    [
        ([(0, "A", 9, 2, 0, None), (1, "A", 0, None, 9, 2)], "No day has both"),
        ([(0, "A", 0, None, 9, 2), (1, "A", 9, 2, 0, None), (2, "A", 0, None, 9, 2)], "On no day"),
    ],
)
def test_sources_that_do_not_overlap_give_a_reason(lending, reason):
    models = studied(panel(lending))
    [(error, note)] = by_bank(models, "rmse_rate_bp, note")
    assert error is None and note.startswith(reason)
    fits = models.rows("from marts.regressions where model like 'rate%'")
    assert len(fits) == 6
    assert all(row.estimate is None and "On no day" in row.note for row in fits)


@pytest.mark.pipeline
def test_the_banks_that_lend_for_customers_stand_out(reference_market):
    with roundlot.connect(reference_market) as warehouse:
        for sign in (
            "share_volume_over > 0.1",
            "share_inferred_only > 0.03",
            "market_share_ratio > 1.1",
        ):
            found = warehouse.sql(f"select bank from marts.reliability_by_bank where {sign}")
            assert found.fetchall() == [("BANK002",), ("BANK003",)]


@pytest.mark.pipeline
def test_without_customers_the_simulated_correspondents_no_longer_stand_out(demo):
    with roundlot.connect(demo) as warehouse:
        given = {
            table: warehouse.sql(query).to_arrow_table()
            for table, query in {
                "int_loans": "from marts.loans",
                "int_observed_days": "from marts.observed_days",
                "raw.banks": "select bank, panel, panel_from, panel_to from marts.banks",
                "raw.panel_reports": "select date, bank, 'traded' as kind, reported_rate as rate, "
                "reported_volume as volume from marts.bank_days where reported_volume > 0",
            }.items()
        }

    def standing_out(customers):
        models = Models(f'preset = "nok"\n[reliability]\ncustomers = {customers}')
        for table, rows in given.items():
            models.given(table, rows)
        signs = "share_volume_over > 0.1 or share_inferred_only > 0.03"
        return models.rows(f"select bank from marts.reliability_by_bank where {signs}")

    assert (len(standing_out("true")), standing_out("false")) == (2, [])
