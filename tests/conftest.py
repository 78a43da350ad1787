import os
from pathlib import Path

import pytest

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
def shared():
    """The folder of real data and reference outputs, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        unavailable("needs the real data and reference outputs in ../shared")
    return folder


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
