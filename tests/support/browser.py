"""A real browser that reaches nothing but local files and loopback.

A test module takes the fixtures with `from tests.support.browser import browser, visit`.
"""

import os
import shutil
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import pytest

DESKTOP, PHONE = (1280, 900), (375, 740)


@dataclass
class Visit:
    page: object
    errors: list = field(default_factory=list)
    """Console errors, uncaught exceptions and dialogs."""
    refused: list = field(default_factory=list)
    """The outside addresses that the page asked for."""


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if not executable:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no chromium on PATH.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Opens a path, with the network off, or a loopback address."""
    contexts = []

    def open_page(target, size=DESKTOP):
        is_file = not isinstance(target, str)
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(viewport=viewport, offline=is_file))
        seen = Visit(contexts[-1].new_page())

        def refuse(route):
            seen.refused.append(route.request.url)
            route.abort()

        def dismiss(dialog):
            seen.errors.append(f"dialog: {dialog.message}")
            dialog.dismiss()

        contexts[-1].route(_is_outside, refuse)
        seen.page.on("console", lambda line: line.type == "error" and seen.errors.append(line.text))
        seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
        seen.page.on("dialog", dismiss)
        seen.page.goto(target.as_uri() if is_file else target)
        return seen

    yield open_page
    for context in contexts:
        context.close()


def _is_outside(url):
    return urlsplit(url).hostname not in (None, "localhost", "127.0.0.1", "::1")
