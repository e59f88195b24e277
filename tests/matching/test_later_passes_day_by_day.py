"""Whatever changes between runs, the result is that of building from nothing."""

from tests.matching.test_kinds_of_loan import market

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
