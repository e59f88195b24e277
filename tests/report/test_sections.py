"""Sections on data too thin for their tables."""

from roundlot.report.blocks import Notice
from roundlot.report.page import render, with_content
from roundlot.report.sections import intraday, reliability
from roundlot.report.source import Source
from tests.support.models import Models
from tests.support.studies import panel, studied, with_loans

ONE_BANK = [(0, "A", 9, 2, 9, 2), (1, "A", 0, None, 9, 2)]


def shown(module, models, anonymous=False):
    """The section's notices, and the page that it makes."""
    models.given("observed_days", "from intermediate.int_observed_days")
    models.connection.execute("""
        create table audit.runs as select 1 as run_number, 'r' as run_id, '1' as version,
            timestamp '2012-04-01' as published_at, 'preset = "nok"' as settings;
        update audit.files set dataset = 'panel_reports', status = 'current'
    """)
    source = Source(models.connection, anonymous)
    section = with_content(module.section(source))
    notices = [block.text for block in section.blocks if isinstance(block, Notice)]
    return " ".join(notices), render(source, [section])


def test_one_bank_on_one_day_gets_every_table_and_its_reasons():
    notices, page = shown(reliability, studied(panel(ONE_BANK)))
    assert "There is one panel bank" in notices
    assert "Too few observations" in page
    assert all(f"<h4>Table {number}. " in page for number in range(1, 12))
    assert all(f"<h4>Figure {number}. " in page for number in range(1, 7))


def test_a_panel_of_one_keeps_its_size_to_itself():
    notices, page = shown(reliability, studied(panel(ONE_BANK)), anonymous=True)
    assert "Figure 1 is left out" in notices
    assert "<h4>Figure 1. " not in page


def test_a_panel_of_two_keeps_its_shares_to_itself():
    notices, page = shown(reliability, studied(panel([*ONE_BANK, (0, "B", 5, 2, 4, 2)])), True)
    assert "Table 1 is left out" in notices
    assert "<h4>Table 1. " not in page


def test_days_without_any_report_are_counted():
    lending = [(6, "A", 9, 2, 9, 2), (9, "A", 9, 2, 9, 2), (10, "A", 0, None, 9, 2)]
    notices, page = shown(reliability, studied(panel(lending)))
    assert "No bank reported on 2 days." in page
    assert "Left out: 6 days" in notices


def test_a_price_within_its_error_is_not_given_as_a_finding():
    # Three days give +3 bp and three −1: a mean of 1, an error of √0.8, and t(5) = 2.571.
    loans = [
        (f"2012-03-{day}", time, "A", 9, rate)
        for day, early in zip((12, 13, 14, 19, 20, 21), (2.03, 1.99) * 3, strict=True)
        for time, rate in (("09:00", early), ("10:00", 2))
    ]
    page = shown(intraday, studied(with_loans(Models(), loans)))[1]
    assert "1.00\u00a0bp in inferred loans (95% interval −1.30 to 3.30, so it may well be" in page


def test_the_panels_share_and_the_remedy_for_customers_are_given():
    lending = [(0, "A", 90, 2, 60, 2), (0, "B", 10, 2, 0, None), (1, "A", 0, None, 1, 2)]
    models = panel(lending, [{"bank": "A", "panel": True}])
    models.given("int_loans", "select * replace (true as for_customer) from given_loans")
    notices, page = shown(reliability, studied(models))
    assert "set customers = false" in notices
    assert "90%" in page.partition("The panel&#39;s share")[2][:200]


def test_sources_that_do_not_overlap():
    models = studied(panel([(0, "A", 9, 2, 0, None), (1, "A", 0, None, 9, 2)]))
    notices, page = shown(reliability, models)
    assert "No day has both" in notices
    assert "<table" not in page


def test_reports_without_a_panel():
    models = studied(panel(ONE_BANK, banks=[{"bank": "A", "panel": False}]))
    assert "No bank is marked as a panel bank" in shown(reliability, models)[0]


def test_loans_without_times():
    models = studied(with_loans(Models(), [("2012-03-01", None, "A", 9, 2)]))
    notices, page = shown(intraday, models)
    assert "no times of day" in notices
    assert "<svg" not in page
