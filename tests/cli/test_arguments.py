"""Help, exit codes and the hand-over to `reproduce`."""

import re
import subprocess
import sys
from dataclasses import fields
from types import SimpleNamespace

import pytest

from vbvarsel.paper.schedules import SCHEDULES
from vbvarsel.study import StudyOptions
from vbvarsel.study.options import ALGORITHMS, TRANSFORMS, flag


def imported_by(root, *arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_nothing_heavy(root):
    modules = imported_by(root, "-m", "vbvarsel", "fit", "--help")
    assert "vbvarsel.cli.arguments" in modules
    assert not modules & {"numpy", "pandas", "sklearn", "snakemake"}


@pytest.mark.slow
def test_the_library_does_not_import_matplotlib(root):
    modules = imported_by(root, "-c", "from vbvarsel.study import run_study")
    assert "pandas" in modules and "matplotlib" not in modules


def test_help_agrees_with_the_library(run):
    assert {"fit", "predict", "reproduce"} <= set(run("--help").out.split())
    text = " ".join(run("fit", "--help-all").out.split())
    assert "--alpha0" not in run("fit", "--help").out
    own = {"--help", "--help-all", "--output", "--overwrite", "--no-progress", "--no-standardize"}
    assert set(re.findall(r"--[\w-]+", text)) - own == {flag(f.name) for f in fields(StudyOptions)}
    for choices in (TRANSFORMS, ALGORITHMS, SCHEDULES):
        assert "{" + ",".join(choices) + "}" in text
    for name in ("transform", "algorithm", "stability", "seed"):
        stated = re.search(rf"{flag(name)} [{{A-Z].*?\(default: (\w+)\)", text)[1]
        assert stated == str(getattr(StudyOptions(), name))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--bogus", "--bogus"),
        ("--top-variable 0", "--top-variable must be"),
        ("--algorithm paper --adjust-for batch", "needs --algorithm auto"),
        ("--seed -1", "--seed must be"),
        ("--schedule geometric", "needs --algorithm paper"),
        ("--algorithm paper --n-clusters 3", "takes --max-clusters"),
        ("--n-clusters 5 --max-clusters 4", "larger than"),
    ],
)
def test_wrong_arguments(run, options, message):
    assert message in run("fit", "data.csv", "-o", "out", *options.split(), code=2).err


def test_reproduce_gets_its_arguments_untouched(run, monkeypatch):
    received = []
    module = SimpleNamespace(run=lambda arguments: received.extend(arguments) or 7)
    monkeypatch.setitem(sys.modules, "vbvarsel.cli.reproduce", module)
    run("reproduce", "--help", "--", "-c", "a b", code=7)
    assert received == ["--help", "--", "-c", "a b"]
