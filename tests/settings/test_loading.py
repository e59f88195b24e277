from decimal import Decimal

import pytest

from roundlot.core.errors import RoundlotError
from roundlot.settings import PRESETS, load_settings, parse_settings


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_alone_is_a_valid_file(preset):
    assert parse_settings(f'preset = "{preset}"').market.currency == preset.upper()


def test_keys_override_the_preset_one_by_one():
    overnight = parse_settings('preset = "nok"\n[overnight]\nlot = 100_000').overnight
    assert (overnight.lot, overnight.rate_tick) == (100_000, Decimal("0.01"))


def test_a_bound_and_the_term_reference_are_replaced_whole():
    settings = parse_settings("""
        preset = "nok"
        overnight.floor = { series = "DEPOSIT" }
        term.reference = { 1Y = "MINE" }
    """)
    assert (settings.overnight.floor.series, settings.overnight.floor.spread) == ("DEPOSIT", 0)
    assert settings.term.reference == {"12M": "MINE"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[overnight]\nlots = 1", 'overnight: Unknown key "lots". Did you mean "lot"?'),
        ("[checks]\nlot = 1", 'Or put "lot" under [overnight], where it is a key.'),
        ("[markit]", 'Unknown key "markit". Did you mean "market"?'),
        ("overnight.floor = { spred = 1 }", 'Did you mean "spread"?'),
        ("overnight.floor = { spread = 2 }", "The floor lies above the ceiling"),
        ("overnight.rate_tick = 0", "overnight.rate_tick: Input should be greater than 0"),
        ("market.day_bases = [366]", "360 or 365, not 366"),
        ('market.calendar = "oslo"', 'Unknown calendar "oslo"'),
        ('market.timezone = "Oslo"', "is no time zone"),
        ('schedule.time = "25:00"', "schedule.time"),
        ('downloads.x.url = "file:///etc/hosts"', "must begin with https://"),
        ("[market", "not valid TOML"),
    ],
)
def test_a_mistake_is_refused_by_name(text, message):
    with pytest.raises(RoundlotError) as refusal:
        parse_settings(f'preset = "nok"\n{text}')
    assert message in str(refusal.value)
    assert len(str(refusal.value).splitlines()) == 1


@pytest.mark.parametrize("text", ["", 'preset = "xyz"', "preset = [1]"])
def test_the_preset_must_be_a_known_one(text):
    with pytest.raises(RoundlotError, match="nok, eur, usd, gbp"):
        parse_settings(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(tmp_path, encoding):
    path = tmp_path / "roundlot.toml"
    path.write_text('preset = "gbp"\r\n', encoding=encoding)
    assert load_settings(path).preset == "gbp"


@pytest.mark.parametrize("preset", ["sek", "dkk", "chf", "cad", "aud", "jpy"])
def test_a_market_has_names_of_its_own(preset):
    settings = parse_settings(f'preset = "{preset}"')
    names = [
        settings.market.policy_series,
        *settings.benchmarks,
        *dict(settings.term.reference).values(),
    ]
    assert settings.market.currency == preset.upper()
    assert [name for name in names if name.startswith(("NOK", "NOWA", "NIBOR", "GBP"))] == []


def test_any_other_market_must_be_described_in_full():
    with pytest.raises(RoundlotError, match=r"market\.calendar: This key is needed"):
        parse_settings('preset = "other"')
    market = 'currency = "PLN"\ncalendar = "poland"\ntimezone = "Europe/Warsaw"\nday_bases = [365]'
    settings = parse_settings(f'preset = "other"\n[market]\n{market}\npolicy_series = "P"')
    assert list(settings.benchmarks) == ["ON-F"]
    assert (settings.decomposition.currency, settings.decomposition.ibor) == ("PLN", "TERM")


@pytest.mark.parametrize(
    "text", ['[layouts.mine]\nfiles = "*"\ncurrency = "SEK"', "[engine]\nenabled = false"]
)
def test_a_key_is_not_sent_to_a_section_where_it_would_mean_something_else(text):
    with pytest.raises(RoundlotError, match="Unknown key") as refusal:
        parse_settings(f'preset = "nok"\n{text}')
    assert "Or put" not in str(refusal.value)
