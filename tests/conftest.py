import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from filelock import FileLock

from vbbench.datasets.sources import Unavailable, file_name, obtain
from vbbench.files import read_yaml
from vbbench.planning.config import load_config

ROOT = Path(__file__).resolve().parents[1]


def unavailable(reason):
    """Skip, unless CI has asked that nothing be skipped."""
    if os.environ.get("VBVARSEL_FORBID_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def public_file():
    """`public_file(name)` is that source file, checked against its checksum.

    It is copied from ../shared if it is there, and is otherwise downloaded, once.
    """
    config = load_config({"mirror": str(ROOT.parent / "shared")})
    sources = {file_name(source): source for source in config["sources"].values()}
    sources |= read_yaml(ROOT / "tests/fixtures/sources.yaml")
    (folder := ROOT / "resources/test-sources").mkdir(parents=True, exist_ok=True)

    def public_file(name):
        try:
            with FileLock(folder / f"{name}.lock"):
                obtain(sources[name], folder / name, config)
        except Unavailable as cause:
            unavailable(f"needs {name}, but {cause}")
        return folder / name

    return public_file


@pytest.fixture(scope="session")
def mirror(public_file, tmp_path_factory):
    """`mirror(names)` is a folder with the files of those sources of the default config."""

    def mirror(names):
        folder, sources = tmp_path_factory.mktemp("mirror"), load_config({})["sources"]
        for name in {file_name(sources[name]) for name in names}:
            (folder / name).symlink_to(public_file(name))
        return folder

    return mirror


@pytest.fixture(scope="session")
def require():
    """`require(condition, reason)` skips a test whose tool is missing."""
    return lambda condition, reason: None if condition else unavailable(reason)


@pytest.fixture
def no_report(monkeypatch):
    """Drawing takes most of a small study's time."""
    monkeypatch.setattr(
        "vbvarsel.study.outputs.report.report_files", lambda findings: {"report.html": b""}
    )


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
