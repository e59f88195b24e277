"""Publishers' own files, unedited, from the inbox to the official figure."""

import csv
import shutil
from collections import Counter, defaultdict
from decimal import Decimal

from roundlot.compounding.results import compound
from tests.support.models import Models
from tests.support.shared_data import shared


def test_emmis_workbooks_give_the_official_3m_euribor_on_all_127_days(tmp_path):
    (tmp_path / "roundlot.toml").write_text('preset = "eur"')
    inbox = tmp_path / "inbox" / "panel_quotes"
    inbox.mkdir(parents=True)
    for workbook in shared("as_published/euribor_panel").iterdir():
        shutil.copyfile(workbook, inbox / workbook.name)
    with shared("as_published/ibor_fixings/EUR-EURIBOR-3M.csv").open(encoding="utf-8-sig") as file:
        official = {row["Date"]: 100 * Decimal(row["Value"]) for row in csv.DictReader(file)}

    models = Models.from_folder(tmp_path)
    ours = dict(models.rows("select date::varchar, rate from marts.fixings where tenor = '3M'"))

    assert len(ours) == 127
    assert ours == {day: official[day] for day in ours}
    assert models.failures("weights_give_back_each_fixing") == []

    def failed():
        outcomes = models.expectations("panel_quotes").values()
        return [(outcome.name, outcome.severity) for outcome in outcomes if not outcome.passed]

    # Other months of that history have a bank's 356.0 for 3.56. Here each day and tenor gets one.
    assert failed() == []
    models.connection.execute("""
        update raw.panel_quotes set rate = rate * 100 where rowid in (
            select arg_max(rowid, rate) from raw.panel_quotes group by date, tenor
            having median(rate) > 0.5
        )
    """)
    assert failed() == [("trimmed_quotes_plausible", "warning")]


def test_central_banks_downloads_give_their_own_indices_and_averages(tmp_path):
    (tmp_path / "roundlot.toml").write_text('preset = "nok"')
    inbox = tmp_path / "inbox" / "series"
    inbox.mkdir(parents=True)
    for pattern in ("SOFR*", "SONIA*", "*short*term_rate*"):
        for download in shared("as_published/overnight_rates").glob(pattern):
            shutil.copyfile(download, inbox / download.name)
    models = Models.from_folder(tmp_path)
    series = defaultdict(dict)
    for name, day, value in models.rows("select series, date, value from marts.series"):
        series[name][day] = value

    results = compound(models.warehouse.settings, series, {})

    equal = Counter(f"{row[0]}_INDEX" for row in results.indices if row[2] == row[3])
    equal += Counter(f"{row[0]}_AVERAGE_{row[1]}" for row in results.averages if row[3] == row[4])
    equal["SONIA_INDEX"] += 1  # The publisher's slip, which is noted.
    assert equal == {name: len(values) for name, values in series.items() if "_" in name}
    assert len(equal) == 11
    assert [(note[0], str(note[1])) for note in results.notes] == [("SONIA", "2023-02-14")]
