"""Each layout that a refusal prints loads its file, and gives the rows that it shows."""

import random
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest

from roundlot.ingest.refusals import Refused
from tests.support.reading import read, read_with, refusal
from tests.support.shared_data import shared

NAMES = {
    "series": [["ALPHA", "BETA", "GAMMA"], ["Nowa rate", 'The "B" rate', "Øre"]],
    "curve_quotes": [["1M", "3M", "12M"], ["OIS 1m", "OIS 3m", "OIS 6m"]],
    "panel_quotes": [["DNBB", "NDEA", "SEBB"]],
    "panel_reports": [["DNBB", "NDEA", "SEBB"]],
    "fx_quotes": [["EURUSD", "EURUSD3M", "EURUSD6M"], ["EUR/NOK", "USD/NOK", "GBP/NOK"]],
}
FIGURES = {"series": "value"}


def printed_layouts(message):
    return re.findall(
        r"(?ms)^(\[layouts\..*?)\n\n# It gives ([\d,]+) row[^\n]*\n(.*?)(?=\n\n|\Z)", message
    )


def odd_table(draw):
    """A table that is not in Roundlot's own columns, with its dataset and its true figures."""
    dataset = draw.choice(["series", "series", "curve_quotes", "panel_quotes", "fx_quotes"])
    shape = draw.choice(["long", "wide", "transposed", "single", "stacked"])
    names = draw.choice(NAMES[dataset])[: 1 if shape == "single" else draw.randint(2, 3)]
    start = date(2024, 3, draw.choice([4, 11]))
    days = [start + timedelta(n) for n in range(draw.randint(3, 5))]
    form = draw.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%Y%m%d"])
    mark, decimal = draw.choice([",.", ";,", "\t.", "|."])
    truth = {(day, name): Decimal(draw.randint(380, 399)) / 100 for day in days for name in names}

    def cell(day, name):
        return f"{truth[day, name]:.2f}".replace(".", decimal)

    corner = draw.choice(["", "Date", "When", "Series ID"])
    if shape == "transposed":
        rows = [[corner, *(day.strftime(form) for day in days)]]
        rows += [[name, *(cell(day, name) for day in days)] for name in names]
    elif shape == "long":
        order = draw.sample(range(3), 3)
        rows = [["When", "What", "How much"]] * draw.randint(0, 1)
        rows += [[day.strftime(form), name, cell(day, name)] for day, name in truth]
        rows = [[row[at] for at in order] for row in rows]
    else:
        rows = [[corner, *names]] * (shape != "single" or dataset != "series")
        rows += [["Unit", *["Per cent"] * len(names)]] * (shape == "stacked")
        rows += [[day.strftime(form), *(cell(day, name) for name in names)] for day in days]
    lines = ["Figures from the desk", ""] * draw.randint(0, 1)
    lines += [
        mark.join('"{}"'.format(c.replace('"', '""')) if '"' in c else c for c in row)
        for row in rows
    ]
    return dataset, "\n".join(lines) + "\n", sorted((str(d), v) for (d, _), v in truth.items())


def tried(seed):
    """For each printed layout, whether it gives the true figures. None if none was needed."""
    draw = random.Random(seed)
    dataset, text, truth = odd_table(draw)
    name = draw.choice(["nibor_3m.csv", "eurusd [3m].txt", 'it\'s "3M" eurnok.csv'])
    figure = FIGURES.get(dataset, "rate")
    try:
        read(text, dataset, name=name)
    except Refused as refused:
        message = str(refused)
    else:
        return None
    right = []
    for layout, count, shown in printed_layouts(message):
        result = read_with(text, dataset, f'preset = "nok"\n{layout}', name)
        assert result.reading.rows == int(count)
        header, *first = (line[4:].split(",") for line in shown.splitlines())
        assert [list(row) for row in result.of(*header)[:3]] == [
            [c or None for c in r] for r in first
        ]
        right.append(
            sorted((day, Decimal(value or 0)) for day, value in result.of("date", figure)) == truth
        )
    return right


def test_each_printed_layout_loads_its_file_and_one_of_them_rightly():
    outcomes = {seed: right for seed in range(60, 100) if (right := tried(seed)) is not None}
    assert [seed for seed, right in outcomes.items() if right and not any(right)] == []
    assert sum(map(bool, outcomes.values())) >= 25


@pytest.mark.parametrize(
    ("name", "dataset", "first"),
    [
        ("dates_across.csv", "series", "2024-03-11,1w,3.81"),
        ("no_header.txt", "series", "2024-03-13,NO_HEADER,3.81"),
        ("series_id.csv", "series", "2024-03-11,AAA1,4.3"),
        ("wide_fx.csv", "fx_quotes", "2024-03-13,EURUSD,3M,1.094"),
    ],
)
def test_known_cases(name, dataset, first):
    assert first in refusal(shared(f"../cases/shape-not-suggested/{name}"), dataset)


def test_both_readings_of_a_doubt_are_shown_and_the_users_layout_is_kept():
    message = refusal(
        "date,value\n01/02/2024,1\n", "series", 'constants = { series = "A" }', "test.csv"
    )
    layouts = printed_layouts(message)
    assert [shown.split()[-1] for *_, shown in layouts] == ["2024-02-01,A,1", "2024-01-02,A,1"]
    assert layouts[0][0].startswith("[layouts.test_2]")


def test_unknown_headers_of_payments_are_guessed_by_their_place_and_marked():
    message = refusal("Dag;Debet;Kredit;Kr\n2024-03-13;A;B;5,50\n", "payments")
    assert "# guessed: sender, receiver" in message
    assert "2024-03-13,row-" in message


def test_a_row_of_remarks_is_skipped_by_a_layout_but_a_bad_row_or_a_unit_is_not():
    table = "date,series,value\n{}\n2024-03-13,A,1\n"
    assert "first_row = 3" in refusal(table.format("day,name,percent"), "series")
    for row in ("2024-13-45,A,1", "day,name,bp"):
        assert "[layouts." not in refusal(table.format(row), "series")


def test_a_file_in_the_wrong_folder_is_told_so():
    message = refusal("value_date,sender,receiver,amount\n2024-03-13,A,B,5\n", "series")
    assert "inbox/payments" in message
    assert not printed_layouts(message)


EXPORT = "".join(
    f"2024-07-22;07:0{n}:06;TX{n}A;{one};{other};5000000.00\n"
    for n, (one, other) in enumerate(["AB", "AC", "BC", "CB"])
)


@pytest.mark.parametrize(
    ("titles", "sender", "receiver"),
    [
        ("Dr Participant;Cr Participant", "A", "B"),
        ("Credit Acct;Debit Acct", "B", "A"),
        ("Party one;Party two", "A", "B"),
        ("Debited credit institution;Counterparty", "A", "B"),
        ("Ordering credit institution;Other institution", "A", "B"),
        ("Counterparty;Paying credit institution", "B", "A"),
        ("CdtrAgt;DbtrAgt", "B", "A"),
        ("CR_PTY;DR_PTY", "B", "A"),
        ("BankTo;BankFrom", "B", "A"),
    ],
)
def test_neither_times_nor_references_are_proposed_as_banks(titles, sender, receiver):
    content = f"Sett Dt;Sett Time;Our mark;{titles};Amount\n{EXPORT}"
    [(layout, _, _)] = printed_layouts(refusal(content, "payments"))
    result = read_with(content, "payments", f'preset = "gbp"\n{layout}', "file.csv")
    assert result.of("sender", "receiver")[0] == (sender, receiver)


@pytest.mark.parametrize("pairs", ["AB AC BC CB", "AB CB DA BA", "AB AC AB AD", "AX BY AY BX"])
@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("One;Other", "{0};{1}"),
        ("One;Other;Mark", "{0};{1};TX{2}A"),
        ("One;Other;Sender's mark", "{0};{1};TX{2}A"),
        ("Dr Money;Cr Money;One;Other", "GBP;GBP;{0};{1}"),
        ("One;Other;Sort", "{0};{1};MT202"),
    ],
)
def test_banks_keep_their_order_whatever_stands_beside_them(titles, row, pairs):
    rows = (row.format(*pair, n) for n, pair in enumerate(pairs.split()))
    content = f"Sett Dt;{titles};Amount\n" + "".join(f"2024-07-22;{r};5000000.00\n" for r in rows)
    [(layout, _, _)] = printed_layouts(refusal(content, "payments"))
    result = read_with(content, "payments", f'preset = "gbp"\n{layout}', "file.csv")
    assert result.of("sender", "receiver") == list(map(tuple, pairs.split()))


def test_the_banks_of_one_days_reports_are_not_taken_for_references():
    content = "Date;Who;Remark;Volume;Rate\n" + "".join(
        f"2024-07-22;{bank};{remark};5000000;4.5\n"
        for bank, remark in (("A", "late"), ("B", "fine"), ("C", "fine"))
    )
    [(layout, _, _)] = printed_layouts(refusal(content, "panel_reports"))
    assert 'bank = "Who"' in layout


def test_a_layout_that_takes_times_for_banks_gives_a_warning():
    content = f"Date;At;Ref;One;To;Amount\n{EXPORT}"
    said = read(content, "payments", 'columns = { sender = "At" }').warnings
    assert 'sender is read from "At", which holds times of day, such as "07:00:06".' in said
    assert not read(content, "payments", 'columns = { sender = "One" }').warnings
