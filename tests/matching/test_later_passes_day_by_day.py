"""Whatever changes between runs, the result is that of building from nothing."""

from tests.matching.test_kinds_of_loan import M, market
from tests.support.payment_book import PaymentBook

TABLES = ("loans", "loan_payments", "loan_candidates", "false_match_rates", "sensitivity")
TERM = "select days from marts.loans where lender = 'TERM'"


def results(models):
    return {table: models.rows(f"select * from marts.{table}") for table in TABLES}


def test_late_days_and_corrections_give_what_a_full_refresh_gives():
    early = market()
    early.missing = ["2012-03-05", "2012-04-02"]
    early.policy = early.policy | {"2012-03-15": 1.75}
    models = early.models()
    before = results(models)
    assert models.rows(TERM) == []
    models.mark_published()

    market().load(models)
    assert results(models) == results(market().models()) != before
    assert models.rows(TERM) == [(31,)]
    models.mark_published()

    moved = market()
    moved.references = {name: rate + 1 for name, rate in moved.references.items()}
    assert moved.load(models).rows(TERM) == []


def test_a_new_day_leaves_the_rows_of_earlier_days_alone():
    book = market()
    book.missing = ["2012-04-30"]
    models = book.models()
    assert models.rows(TERM) == [(31,)]
    models.mark_published()
    # A row that is struck out behind the model's back returns only if its day is searched again.
    models.connection.execute(
        "delete from intermediate.int_term_pairs where legs[1].sender = 'TERM'"
    )
    assert market().load(models).rows(TERM) == []


def two_periods(last="2013-09-30"):
    book = PaymentBook(last=last)
    for lender, start, end in ("A", "2012-03-06", "2012-03-07"), ("C", "2013-09-03", "2013-09-04"):
        book.pay(start, f"{lender}>B", 73 * M)
        book.pay(end, f"B>{lender}", 73 * M)
        book.pay(end, f"B>{lender}", 4_100)
    return book


def test_a_new_day_fits_only_the_last_period_again():
    models = two_periods(last="2013-09-27").models()
    models.mark_published()
    models.build("int_beliefs")
    models.connection.execute("update state.fits set belief = 0.625")
    first, last = two_periods().load(models).rows("select confidence from marts.loans")
    assert first.confidence == 0.625
    assert [last] == two_periods().models().rows("select confidence from marts.loans")[1:]


def test_a_change_of_groups_or_of_the_placebo_reaches_every_period():
    book = two_periods()
    models = book.models()
    before = results(models)
    models.mark_published()
    book.banks = [{"bank": "A", "group": "G"}, {"bank": "B", "group": "G"}]
    grouped = results(book.load(models))
    assert grouped == results(book.models()) != before
    models.mark_published()
    fewer = "[confidence]\nplacebo_runs = 2"
    models.warehouse.load_settings(f'preset = "nok"\n{fewer}')
    assert results(book.load(models)) == results(book.models(fewer)) != grouped
