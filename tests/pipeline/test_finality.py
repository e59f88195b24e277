"""Final fixings, through the real store and publishing."""

import random
import shutil
from datetime import date
from decimal import Decimal

import pytest

import roundlot
from roundlot.audit.explain.evidence import Evidence
from roundlot.audit.explain.fixing import explain_fixing
from roundlot.audit.explain.past import evidence_of
from roundlot.audit.explain.text.fixing import fixing_text
from roundlot.audit.verification import verify
from roundlot.core.errors import RoundlotError
from roundlot.pipeline import timeliness
from roundlot.pipeline.summary import summarise
from roundlot.store.folder import Folder
from roundlot.store.restatements import restate
from roundlot.store.withdrawal import withdraw
from tests.support.commands import put, query
from tests.support.quick_run import fixings_run
from tests.support.tiny_market import REPORTS_HEADER, SETTINGS, reports

pytestmark = pytest.mark.slow

MONDAY, TUESDAY = date(2012, 3, 5), date(2012, 3, 6)
FINAL = SETTINGS + "[benchmarks.NOWA]\nfinal_after = 0\n"
PARTS = ("fixings", "fixing_inputs", "contributor_influence")


def deliver(root, day, *rates, name=None):
    text = REPORTS_HEADER + reports(day, *rates)
    return put(root, f"inbox/panel_reports/{name or day}.csv", text)


def rates(root):
    return {day: float(rate) for day, rate in query(root, "select date, rate from marts.fixings")}


def whole(root, day):
    return [query(root, f"from marts.{part} where date = '{day}' order by all") for part in PARTS]


def explained(evidence, day):
    return " ".join(fixing_text(explain_fixing(evidence, "NOWA", day)).split())


def test_a_final_fixing_stands_inputs_and_all_until_it_is_restated(tmp_path, monkeypatch):
    folder = Folder(tmp_path)
    put(tmp_path, "roundlot.toml", FINAL)
    deliver(tmp_path, MONDAY, 1.7, 1.8, 1.9)
    first = fixings_run(tmp_path)
    as_published = whole(tmp_path, MONDAY)

    deliver(tmp_path, MONDAY, 1.7, 1.8, 2.2, name="z")
    deliver(tmp_path, TUESDAY, 2, 2, 2)
    put(tmp_path, "roundlot.toml", FINAL + 'rule = "weighted-mean"\ndecimals = 4\n')
    folder.published.unlink()
    shutil.rmtree(folder.work)
    second = fixings_run(tmp_path)
    assert whole(tmp_path, MONDAY) == as_published
    assert query(tmp_path, "from audit.held_revisions") == [
        ("NOWA", "ON", MONDAY, Decimal("1.8"), Decimal("1.9"), second.run_id)
    ]
    assert "NOWA: 1 final fixing that would change" in summarise(folder)
    with roundlot.connect(tmp_path) as connection:
        words = explained(Evidence(connection), MONDAY)
    assert "Rule: nowa-2011" in words
    assert "Held: today's data and settings give 1.90%" in words
    assert "to inbox/panel_reports/z.csv: rate 1.90, then 2.20" in words

    with pytest.raises(RoundlotError, match="No fixing of NOVA is published"):
        restate(folder, "NOVA", None, MONDAY, MONDAY, "why")
    restate(folder, "nowa", None, MONDAY, MONDAY, "C mistyped")
    fixings_run(tmp_path)
    assert rates(tmp_path) == {MONDAY: 1.9, TUESDAY: 2}
    assert query(tmp_path, "from audit.held_revisions") == []
    assert (
        "NOWA: 1 revised, on 2012-03-05 largest move: +10 bp, from 1.8 to 1.9, ON on 2012-03-05 "
        "why: restatement (C mistyped)"
    ) in " ".join(summarise(folder).split())

    monkeypatch.setattr(timeliness, "market_today", lambda _: date(2099, 1, 5))
    assert verify(folder, second.run_id, fixings_run).problems == []
    with evidence_of(folder, first.run_id, fixings_run) as evidence:
        words = explained(evidence, MONDAY)
    assert "1.80%" in words
    assert f"Run 1 ({first.run_id})" in words


def test_a_restatement_waits_for_a_correction_that_is_held(tmp_path, caplog):
    put(tmp_path, "roundlot.toml", FINAL + '[checks]\non_error = "hold-dataset"\n')
    deliver(tmp_path, MONDAY, 1.7, 1.8, 1.9)
    fixings_run(tmp_path)
    restate(Folder(tmp_path), "NOWA", None, MONDAY, MONDAY, "C mistyped")
    deliver(tmp_path, MONDAY, 1.7, 1.8, "two")
    assert fixings_run(tmp_path).restatements == []
    assert "The restatement of NOWA from 2012-03-05 waits" in caplog.text

    deliver(tmp_path, MONDAY, 1.7, 1.8, 2.2)
    put(tmp_path, "inbox/fx_quotes/bad.csv", "date,pair,tenor,rate\n2012-03-05,USDNOK,SPOT,x\n")
    assert list(fixings_run(tmp_path).held) == ["fx_quotes"]
    assert rates(tmp_path) == {MONDAY: 1.9}


def test_business_days_pass_before_a_fixing_is_final(tmp_path, monkeypatch):
    def run_on(day, *given):
        monkeypatch.setattr(timeliness, "market_today", lambda _: date(2012, 3, day))
        deliver(tmp_path, MONDAY, *given)
        return fixings_run(tmp_path)

    put(tmp_path, "roundlot.toml", FINAL.replace("= 0", "= 2"))
    run_on(9, 1, 1, 1)
    monday = run_on(12, 2, 2, 2)
    assert query(tmp_path, "select rate, is_final from marts.fixings") == [(2, False)]
    run_on(13, 3, 3, 3)
    assert query(tmp_path, "select rate, is_final from marts.fixings") == [(2, True)]
    assert verify(Folder(tmp_path), monday.run_id, fixings_run).problems == []


def test_the_setting_holds_what_was_published_before_it_came(tmp_path):
    put(tmp_path, "roundlot.toml", SETTINGS)
    deliver(tmp_path, MONDAY, 1.7, 1.8, 2.2)
    fixings_run(tmp_path)
    inputs = whole(tmp_path, MONDAY)[1:]
    put(tmp_path, "roundlot.toml", FINAL + 'rule = "weighted-median"\n')
    fixings_run(tmp_path)
    assert (rates(tmp_path), whole(tmp_path, MONDAY)[1:]) == ({MONDAY: 1.9}, inputs)
    assert verify(Folder(tmp_path), None, fixings_run).problems == []


@pytest.mark.slow
def test_no_final_fixing_moves_without_a_restatement_on_record(tmp_path):
    chance, folder = random.Random(15), Folder(tmp_path)
    days = [date(2012, 3, day) for day in (5, 6, 7)]
    tables = [
        "final_after = 0\ndecimals = 1",
        'final_after = 3\nrule = "weighted-median"',
        "enabled = false",
        "",
    ]

    def correct():
        given = (chance.randrange(150, 250) / 100 for _ in "ABC")
        deliver(tmp_path, chance.choice(days), *given, name=chance.choice("abcd"))

    def change_settings():
        put(tmp_path, "roundlot.toml", f"{SETTINGS}[benchmarks.NOWA]\n{chance.choice(tables)}\n")

    def take_out():
        current = query(tmp_path, "select file_id from audit.files where status = 'current'")
        withdraw(folder, chance.choice(sorted(current))[0], "sent in error")

    def ask():
        day = chance.choice(sorted(final))
        restate(folder, "NOWA", None, day, day, "asked")

    put(tmp_path, "roundlot.toml", FINAL)
    for day in days:
        deliver(tmp_path, day, 1.7, 1.8, 2.2)
    fixings_run(tmp_path)
    moved = held = 0
    for action in chance.sample([change_settings, take_out, ask] * 2, 6):
        final = {
            day: whole(tmp_path, day)
            for (day,) in query(tmp_path, "select date from marts.fixings where is_final")
        }
        action()
        correct()
        run = fixings_run(tmp_path)
        restated = {date.fromisoformat(each.first_date) for each in run.restatements}
        changed = {day for day, rows in final.items() if whole(tmp_path, day) != rows}
        assert changed <= restated
        moved += len(changed)
        held += len(query(tmp_path, "from audit.held_revisions"))
    assert moved > 0
    assert held > 0
