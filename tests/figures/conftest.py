import shutil
from importlib.util import find_spec

import pytest


@pytest.fixture(scope="module")
def browser(require):
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    require(chromium and find_spec("playwright"), "needs Chromium and playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page from the disk. An error, a dialog or a request for anything else fails."""
    problems = []

    def visit(html, **settings):
        (path := tmp_path / "report.html").write_bytes(html)
        page = browser.new_context(offline=True, **settings).new_page()
        for event in ("pageerror", "console", "dialog"):
            page.on(event, problems.append)
        page.on("request", lambda r: r.url == path.as_uri() or problems.append(r.url))
        page.goto(path.as_uri())
        return page

    yield visit
    for context in browser.contexts:
        context.close()
    assert not problems
