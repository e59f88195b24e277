"""Telling an answer that has nothing new from a wrong address.

An answer has nothing new if it is empty, a header with no rows, or JSON with only empty lists. So
has a 404 with SDMX's "no results", from an address that has given rows before. After another 404,
a URL with startPeriod, endPeriod or updatedAfter is asked once more, for lastNObservations=1 in
place of its window. An answer then means nothing new, and none a wrong address.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from roundlot.core.errors import RoundlotError
from roundlot.pipeline.web import NotFound, address, call
from roundlot.settings.operations import Download

_WINDOW = re.compile(r"(?i)(startPeriod|endPeriod|updatedAfter|c(\[|%5B)TIME_PERIOD(\]|%5D))=")
_COUNT = re.compile(r"(?i)(first|last)NObservations=")
# SDMX's error 100, in the words of the standard and of its common servers.
_NO_RESULTS = re.compile(
    r"""(?i)no ?(results?|records?|data|observations)\b|NoRe\w+Found|code\W{1,4}100\b"""
)
_SMALL_BYTES = 2**20


def is_empty_answer(path: Path) -> bool:
    """Whether it has no content, or is JSON that reports no error and has only empty lists."""
    if path.stat().st_size > _SMALL_BYTES:
        return False
    if not (content := path.read_bytes().removeprefix(b"\xef\xbb\xbf").strip()):
        return True
    try:
        document = json.loads(content)
        lists = list(_lists(document))
    except (ValueError, RecursionError):
        return False
    top = document.items() if isinstance(document, dict) else ()
    failed = any(_reports_failure(key, value) for key, value in top)
    has_rows = any(re.fullmatch("(?i)date|value|rate", key) for key, _ in top)
    return bool(lists) and not (any(lists) or failed or has_rows)


def _reports_failure(key: str, value: Any) -> bool:
    if re.fullmatch("(?i)success|ok|status(_?code)?|code|result", key):
        return bool(re.fullmatch(r"(?i)false|error|fail\w*|not.?found|[45]\d\d", str(value)))
    return bool(value and re.search("(?i)error|fault|message", key))


def _lists(node: Any) -> Iterator[list[Any]]:
    if isinstance(node, list):
        yield node
    for value in node.values() if isinstance(node, dict) else ():
        yield from _lists(value)


def without_window(url: str, *more: str) -> str:
    path, _, query = url.partition("#")[0].partition("?")
    kept = [part for part in query.split("&") if part and not _WINDOW.match(part)]
    return f"{path}?{'&'.join([part for part in kept if not _COUNT.match(part)] + list(more))}"


def is_empty_window(download: Download, answer: NotFound, has_worked: bool) -> bool:
    """An SDMX service answers 404 alike for an empty window and for a key that it does not have.

    So unless the address has given rows before, it is asked for its last observation of all.
    """
    url, says_so = address(download), bool(_NO_RESULTS.search(answer.text))
    if says_so and has_worked:
        return True
    if not any(map(_WINDOW.match, url.partition("?")[2].split("&"))):
        return False
    probe = download.model_copy(update={"url": without_window(url, "lastNObservations=1")})
    starts: list[bytes] = []
    try:
        call(probe, "GET", lambda reply: starts.append(next(reply.iter_content(4096), b"")))
    except RoundlotError:
        return False
    return bool(starts[-1].strip()) and not re.search(rb"(?i)<html\b", starts[-1])
