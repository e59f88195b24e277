import pytest

from roundlot.core.errors import RoundlotError
from roundlot.settings import PRESETS, parse_settings
from roundlot.settings.benchmark_rules import RULES


def parsed(keys, name="X", preset="nok"):
    return parse_settings(
        f'preset = "{preset}"\n[benchmarks.{name}]\n{keys.replace("; ", chr(10))}'
    )


WINDOW = 'source = "trades"; rule = "window"; '


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('source = "loans"; rule = "weighted_mean"', 'Did you mean "weighted-mean"'),
        ('source = "loans"; rule = "euribor"', 'cannot run on the source "loans"'),
        ('source = "panel_quotes"; rule = "window"', "It needs loans or trades"),
        ('source = "panel_reports"; rule = "nowa-2020"', "cannot run on"),
        ('source = "deals"; rule = "window"', "benchmarks.X.source"),
        ('source = "loans"', "benchmarks.X.rule: This key is needed"),
        ('source = "loans"; rule = "weighted-mean"; decay = 0.9', '"decay" applies only to rule'),
        ('source = "loans"; rule = "nowa-2020"; tenors = ["1M"]', "an overnight rule"),
        ('source = "loans"; rule = "window"; instruments = ["cd"]', "would leave nothing"),
        (WINDOW + 'tenors = ["150Y"]', "too long"),
        (WINDOW + 'kinds = ["split"]', '"kinds" applies only to the source loans'),
        (WINDOW + "customers = false", '"customers" applies only to the source loans'),
        (WINDOW + 'adjust_by = "OIS_{term}"', "names no series"),
        (WINDOW + 'dated_by = "value"', "dated_by"),
        (WINDOW + 'counterparty_sectors = [" "]', "needs a code"),
        ('source = "trades"; rule = "nowa-2020"; adjust_by = "X"', "applies only to rule"),
        ('source = "loans"; rule = "window"; counterparty_sectors = ["S122"]', "source trades"),
        (WINDOW + "lag = 5", 'Did you mean "lag_days"'),
        (WINDOW + "lag_days = -1", "lag_days"),
        (WINDOW + "max_lag_days = 5", "at least"),
        (WINDOW + "decay = 1.1", "decay"),
        (WINDOW + "trim = 0.5", "trim"),
        (WINDOW + 'tenors = ["SPOT"]', "no length of a loan"),
        (WINDOW + 'lenders = "DNB"', "a list of bank ids"),
        (WINDOW + "[window_study]; lags = [3]", "reference_lag"),
        (WINDOW + '[compounding.X]; averages = ["ON"]', "no period"),
    ],
)
def test_a_benchmark_that_cannot_work_is_refused(keys, message):
    with pytest.raises(RoundlotError, match=message):
        parsed(keys)


@pytest.mark.parametrize(
    "keys",
    [
        'source = "trades"; rule = "weighted-mean"; kinds = ["overnight"]',
        'source = "panel_reports"; rule = "nowa-2011"; tenors = ["ON"]',
    ],
)
def test_a_key_that_says_what_holds_anyway_is_accepted(keys):
    assert parsed(keys).benchmarks["X"].fixed_tenors == ("ON",)


def test_a_preset_benchmark_can_be_dropped():
    assert list(parsed("enabled = false", "NOWA").benchmarks) == ["NOWA-F", "NIBOR"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_benchmark_can_take_any_other_source_and_rule(preset):
    for name in parse_settings(f'preset = "{preset}"').benchmarks:
        for rule, needs in RULES.items():
            for source in needs.sources:
                changed = parsed(f'source = "{source}"; rule = "{rule}"', name, preset)
                assert changed.benchmarks[name].decimals == needs.defaults["decimals"]


def test_one_year_and_twelve_months_are_one_tenor():
    assert parsed(WINDOW + 'tenors = ["1Y", "12M"]').benchmarks["X"].fixed_tenors == ("12M",)
