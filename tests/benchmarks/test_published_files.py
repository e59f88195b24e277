"""Publishers' own files, unedited, from the inbox to the official figure."""

import csv
import shutil
from decimal import Decimal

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
