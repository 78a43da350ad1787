import shutil
import warnings
from pathlib import Path

import pytest

from vbvarsel.io import InputWarning, read_matrix


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. Warnings are checked on the result, so none is issued."""

    def read(content, *arguments, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            return read_matrix(path, *arguments, **options)

    return read


@pytest.fixture
def cases(tmp_path, monkeypatch):
    """Work in a copy of the made-up files of a study."""
    shutil.copytree(Path(__file__).parent / "study-cases", tmp_path / "cases")
    monkeypatch.chdir(tmp_path / "cases")
