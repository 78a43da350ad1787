from types import SimpleNamespace

import pytest

from tests.cli.studies import subtypes
from vbvarsel.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        returned = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert returned == code, err
        return SimpleNamespace(out=out, err=err)

    return run


@pytest.fixture(scope="session")
def fitted(tmp_path_factory):
    """One whole study, for the tests that only look at it."""
    folder = tmp_path_factory.mktemp("study")
    data, truth = subtypes()
    data.iloc[0, 0] = None
    file, out = folder / "data.csv", folder / "out"
    data.assign(truth=truth, tissue=truth, flat=1.0, gone=None).to_csv(file)
    options = ["--label-column", "truth", "--stability", "3"]
    assert main(["fit", str(file), "-o", str(out), *options]) == 0
    return SimpleNamespace(file=file, out=out, data=data, truth=truth)
