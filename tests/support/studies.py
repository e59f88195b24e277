"""Small panels and days of deals, with the studies run on them in memory."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from roundlot.definitions.assets.studies import run_regressions
from tests.support.models import Models

MARCH = [day for n in range(31) if (day := date(2012, 3, 1) + timedelta(n)).weekday() < 5]


def panel(lending, banks=None, settings='preset = "nok"', policy=((date(2012, 1, 2), 2),)):
    """`lending` has rows of day, bank, inferred millions and rate, reported millions and rate.

    A day is a place in MARCH. The last one has no inferred figures.
    """
    models = Models(settings)
    names = sorted({row[1] for row in lending})
    models.given("raw.banks", banks or [{"bank": name, "panel": True} for name in names])
    models.given(
        "raw.series", [{"date": d, "series": "NOK_POLICY_RATE", "value": v} for d, v in policy]
    )
    last = max(row[0] for row in lending)
    models.given(
        "int_observed_days",
        [
            {"date": day, "payments": 9, "inferred": at < last}
            for at, day in enumerate(MARCH[: last + 1])
        ],
    )
    models.given(
        "raw.panel_reports",
        [
            {
                "date": MARCH[day],
                "bank": bank,
                "kind": "traded",
                "volume": size * 10**6,
                "rate": str(rate),
            }
            for day, bank, _, _, size, rate in lending
            if size
        ],
    )
    return with_loans(
        models,
        [(MARCH[day], None, bank, size, rate) for day, bank, size, rate, _, _ in lending if size],
    )


def with_loans(models, loans):
    """Overnight loans from rows of date, time, lender, millions and rate."""
    models.connection.execute("""
        create or replace table given_loans (
            start_date date, started_at timestamp, lender varchar, principal decimal(18, 2),
            rate decimal(18, 10), kind varchar, for_customer boolean,
            maturity_date date, repaid_at timestamp
        )
    """)
    for day, time, lender, size, rate in loans:
        moment = time and datetime.fromisoformat(f"{day} {time}")
        models.connection.execute(
            "insert into given_loans values (?, ?, ?, ?, ?, 'overnight', false, null, null)",
            [day, moment, lender, size * 10**6, Decimal(str(rate))],
        )
    return models.given("int_loans", "from given_loans")


def studied(models, normal_days=MARCH):
    """Build the studies' models, and run the regressions."""
    models.given(
        "int_fixings",
        [{"benchmark": "NOWA", "date": day, "method": "normal"} for day in normal_days],
    )
    for model in (
        *("banks", "reliability_by_bank", "reliability_distributions", "reliability_by_horizon"),
        *("intraday_term_structure", "intraday_price_by_month"),
    ):
        models.build(model)
    run_regressions(models.warehouse)
    return models
