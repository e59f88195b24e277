import json
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from roundlot.core.errors import RoundlotError
from roundlot.pipeline import web
from roundlot.pipeline.downloads import fetch_downloads
from roundlot.pipeline.webhook import report_failure
from roundlot.settings import parse_settings
from roundlot.store.folder import Folder
from tests.support.commands import put
from tests.support.models import Models
from tests.support.web_server import web_server

MONDAY = (200, "date,series,value\n2012-03-05,NOWA,1.75\n")
TUESDAY = (200, "date,series,value\n2012-03-06,NOWA,1.80\n")


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(web, "FIRST_PAUSE_SECONDS", 0)
    with web_server() as server:
        yield server


@pytest.fixture
def fetch(server, tmp_path):
    def fetch(*answers, keys="", path="/nowa"):
        server.answers = list(answers)
        text = f'preset = "nok"\n[downloads.nowa]\nurl = "{server.url}{path}"\n{keys}'
        put(tmp_path, "roundlot.toml", text)
        return fetch_downloads(Folder(tmp_path), parse_settings(text))

    return fetch


def test_answers_with_the_latest_days_add_up_and_a_repeated_one_is_not_kept(fetch, tmp_path):
    assert [len(fetch(answer)) for answer in (MONDAY, MONDAY, TUESDAY)] == [1, 0, 1]
    assert Models.from_folder(tmp_path).rows("select count(*) from marts.series") == [(2,)]


def test_passing_trouble_is_retried(fetch, server):
    cut_short = (200, MONDAY[1][:-3], {"Content-Length": len(MONDAY[1])})
    [path] = fetch((503, ""), None, cut_short, MONDAY, keys="timeout_seconds = 1")
    assert (path.read_text(), len(server.requests)) == (MONDAY[1], 4)


@pytest.mark.parametrize(
    ("answer", "message", "requests"),
    [
        ((404, ""), "404 Not Found", 1),
        ((500, ""), "after 2 attempt", 2),
        (None, "no answer within 0.5 s", 2),
        ((200, '{"error": "no such series", "data": []}'), "inbox/series/nowa_", 1),
        ((200, '{"success": false, "data": []}'), "inbox/series/nowa_", 1),
        ((200, "Invalid series key\n"), "inbox/series/nowa_", 1),
        ((200, "Error: no such series, or no right to it."), "inbox/series/nowa_", 1),
        ((200, "<html>Down for maintenance</html>"), "inbox/series/nowa_", 1),
    ],
)
def test_a_failed_download_stops_the_run_and_leaves_nothing(
    fetch, server, tmp_path, answer, message, requests
):
    with pytest.raises(RoundlotError, match=message):
        fetch(answer, keys="retries = 1\ntimeout_seconds = 0.5")
    assert len(server.requests) == requests
    assert list((tmp_path / "inbox/series").iterdir()) == []


def test_the_server_is_left_alone_for_as_long_as_it_asks(fetch, server, monkeypatch):
    pauses = []
    monkeypatch.setattr(web, "time", SimpleNamespace(sleep=pauses.append))
    in_a_while = formatdate(time.time() + 300, usegmt=True)
    waits = [(429, "", {"Retry-After": wait}) for wait in (7, in_a_while, "soon")]
    assert len(fetch(*waits, MONDAY)) == 1
    assert (pauses[0], 200 < pauses[1] <= 300, pauses[2]) == (7, True, 0)
    with pytest.raises(RoundlotError, match="left alone for 3,600 s, after 1 attempt"):
        fetch((503, "", {"Retry-After": 3600}), TUESDAY)


@pytest.mark.parametrize(
    "answer",
    [
        (204, ""),
        (200, "\r\n"),
        (200, "date,series,value\n"),
        (200, "observation_date,SOFR\n"),
        (200, "FREQ;INSTRUMENT_TYPE;TENOR;TIME_PERIOD;OBS_VALUE\n"),
        (200, '{"terms": {"url": "x"}, "observations": []}'),
    ],
)
def test_an_empty_answer_is_nothing_new(fetch, tmp_path, answer):
    assert fetch(answer) == list((tmp_path / "inbox/series").iterdir()) == []


def test_a_404_is_an_empty_window_only_if_the_address_is_right(fetch, server):
    window, nothing = "/data/IR/{}?format=csv&startPeriod=2012-03-10", (404, "No results found.")
    assert fetch(nothing, MONDAY, path=window.format("A")) == []
    assert server.requests[-1][0] == "/data/IR/A?format=csv&lastNObservations=1"

    assert len(fetch(MONDAY, path=window.format("A"))) == 1
    assert fetch(nothing, path=window.format("A")) == []
    for key, answer in (("misspelt", nothing), ("A", (404, "<h1>Not Found</h1>"))):
        with pytest.raises(RoundlotError, match="404"):
            fetch(answer, path=window.format(key))
    for probed in ((200, ""), (200, "<!doctype html><html>Welcome</html>")):
        with pytest.raises(RoundlotError, match="404"):
            fetch(nothing, probed, path=window.format("B"))


def test_an_address_in_a_variable_is_trusted_only_as_it_was(fetch, monkeypatch):
    monkeypatch.setenv("SERIES", "right")
    assert len(fetch(MONDAY, path="/${SERIES}")) == 1
    assert fetch((404, "No results found."), path="/${SERIES}") == []
    monkeypatch.setenv("SERIES", "wrong")
    with pytest.raises(RoundlotError, match="404"):
        fetch((404, "No results found."), path="/${SERIES}")


def test_an_optional_download_only_warns_and_keeps_its_secret(fetch, server, caplog, monkeypatch):
    monkeypatch.setenv("FEED_KEY", "s3cret")
    assert fetch((403, ""), keys="required = false", path="/nowa?key=${FEED_KEY}") == []
    assert server.requests == [("/nowa?key=s3cret", b"")]
    assert "403" in caplog.text
    assert "s3cret" not in caplog.text


def test_the_webhook_hears_of_a_failure_even_if_other_settings_are_wrong(server, tmp_path):
    put(tmp_path, "roundlot.toml", f'preset = "xyz"\n[webhook]\nurl = "{server.url}/hook"')
    report_failure(Folder(tmp_path), "r1", ["archive"])
    [(path, body)] = server.requests
    assert (path, json.loads(body)["text"]) == ("/hook", "Roundlot run r1 failed in archive.")


def test_a_webhook_that_fails_is_a_warning(server, tmp_path, caplog):
    server.answers = [(500, "")]
    put(tmp_path, "roundlot.toml", f'preset = "nok"\n[webhook]\nurl = "{server.url}"')
    report_failure(Folder(tmp_path), "r1")
    assert "could not be told" in caplog.text
