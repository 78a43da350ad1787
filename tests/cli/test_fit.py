"""`vbvarsel fit`, from the file to the folder."""

import errno
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import MARKERS, contents, subtypes, summary, table
from vbvarsel.study import StudyModel, journal

pytestmark = pytest.mark.usefixtures("no_report")
QUICK = ("-o", "out", "--stability", "0")


@pytest.fixture(autouse=True)
def data_file(tmp_path):
    subtypes()[0].to_csv(tmp_path / "data.csv")


def test_the_groups_and_their_variables_are_found(fitted):
    clusters, variables = table(fitted.out / "clusters.tsv"), table(fitted.out / "variables.tsv")
    assert [clusters.index.name, *clusters][:3] == ["sample", "cluster", "probability"]
    assert [variables.index.name, *variables][:3] == ["variable", "inclusion", "selected"]
    assert list(clusters.index) == list(fitted.data.index)
    assert sorted(clusters.groupby("label").cluster.agg(set), key=min) == [{1}, {2}, {3}]
    assert list(variables.index[variables.selected]) == MARKERS
    assert sorted(variables["rank"][MARKERS]) == list(range(1, 10))
    assert sorted(table(fitted.out / "crosstab.tsv").to_numpy().ravel()) == [0] * 6 + [20] * 3


def test_the_summary(fitted):
    found = summary(fitted.out)
    assert (found["format_version"], found["verdict"], found["ari"]) == (1, "stable", 1)
    assert (found["n_samples"], found["n_variables"], found["n_clusters"]) == (60, 30, 3)
    assert found["dropped_variables"]["constant"] == ["flat"]
    assert found["dropped_variables"]["all missing"] == ["gone"]
    assert found["stability"]["refits"] == 3


def test_effects_are_cohens_d(fitted):
    markers = pd.read_csv(fitted.out / "markers.tsv", sep="\t")
    clusters = table(fitted.out / "clusters.tsv").cluster
    assert (markers.direction == "up").sum() == 9
    for row in markers.itertuples():
        values = fitted.data[row.variable].dropna()
        a, b = values[clusters == row.cluster], values[clusters != row.cluster]
        pooled = ((len(a) - 1) * a.var() + (len(b) - 1) * b.var()) / (len(values) - 2)
        assert row.effect == pytest.approx((a.mean() - b.mean()) / np.sqrt(pooled), rel=1e-5)
        assert row.mean_in_cluster == pytest.approx(a.mean(), rel=1e-5)


def test_it_says_what_it_read_and_a_seed_repeats_exactly(run):
    out = run("fit", "data.csv", *QUICK).out
    assert "60 samples and 30 variables" in out
    assert "Samples are in rows" in Path("out/summary.json").read_text()
    first = contents(Path("out"))
    run("fit", "data.csv", *QUICK, "--overwrite")
    assert contents(Path("out")) == first


def test_labels_never_change_the_fit(run):
    data, truth = subtypes()
    run("fit", "data.csv", *QUICK)
    data.assign(code=truth.factorize()[0]).to_csv("coded.csv")
    run("fit", "coded.csv", "-o", "coded", "--stability", "0", "--label-column", "code")
    assert Path("coded/model.npz").read_bytes() == Path("out/model.npz").read_bytes()


def test_the_papers_algorithm_takes_its_settings_and_fills_gaps_aloud(run):
    data = subtypes()[0]
    data.iloc[1, 20] = None
    data.to_csv("data.csv")
    options = ("--algorithm", "paper", "--schedule", "harmonic", "--b0", "2", "--max-clusters", "4")
    assert "replaced by their variable's mean" in run("fit", "data.csv", *QUICK, *options).err
    estimator = StudyModel.load("out").estimator
    assert (estimator.b0, estimator.max_clusters, estimator.schedule) == (2, 4, "harmonic")
    assert estimator.temperature_trace_[0] > estimator.temperature_trace_[-1] == 1


def test_the_number_of_clusters_can_be_set(run):
    run("fit", "data.csv", *QUICK, "--n-clusters", "2")
    assert summary(Path("out"))["n_clusters"] == 2
    assert "60 samples" in run("fit", "data.csv", "-o", "x", "--n-clusters", "61", code=1).err


def test_a_long_fit_shows_progress(run, monkeypatch):
    monkeypatch.setattr(journal, "DELAY_SECONDS", 0)
    err = run("fit", "data.csv", "-o", "a", "--stability", "2").err
    assert "Searching" in err and "2/2" in err
    assert not run("fit", "data.csv", *QUICK, "--no-progress").err


def test_earlier_results_are_replaced_only_when_asked_and_other_files_never(run):
    subtypes()[1].to_csv("labels.csv")
    run("fit", "data.csv", *QUICK, "--labels", "labels.csv")
    Path("out/notes.txt").write_text("mine")
    before = contents(Path("out"))
    assert "--overwrite" in run("fit", "data.csv", *QUICK, code=1).err
    assert contents(Path("out")) == before
    run("fit", "data.csv", *QUICK, "--overwrite")
    assert set(contents(Path("out"))) == set(before) - {"crosstab.tsv"}


def test_an_input_is_never_replaced(run):
    Path("data.csv").rename("clusters.tsv")
    assert "is an input" in run("fit", "clusters.tsv", "-o", ".", "--overwrite", code=1).err
    assert "not a folder" in run("fit", "clusters.tsv", "-o", "clusters.tsv/x", code=1).err


@pytest.mark.parametrize(
    ("failure", "code"), [(OSError(errno.ENOSPC, "No space left"), 1), (KeyboardInterrupt(), 130)]
)
def test_a_failure_while_writing_leaves_nothing(run, monkeypatch, failure, code):
    def fail(*_):
        raise failure

    monkeypatch.setattr(StudyModel, "save", fail)
    run("fit", "data.csv", "-o", "new/out", "--stability", "0", code=code)
    assert list(contents(Path())) == ["data.csv"]


def test_a_failure_while_replacing_restores_the_earlier_results(run, monkeypatch):
    run("fit", "data.csv", *QUICK)
    before, replace, moves = contents(Path("out")), Path.replace, iter(range(99))

    def fail_midway(source, target):
        if next(moves) == len(before) + 3:
            raise OSError(errno.EIO, "Input/output error")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", fail_midway)
    run("fit", "data.csv", *QUICK, "--overwrite", "--top-variable", "12", code=1)
    assert contents(Path("out")) == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sample_id,a,b\nx,1,2\ny,3,oops\nz,5,6\n", "line 3, column 3"),
        ("sample_id,a,b\nx,1,2\ny,3,4\n", "at least 3 samples"),
        ("sample_id,a,b\nx,1,\ny,1,\nz,1,\n", "nothing to cluster"),
        ("sample_id,a,b\nx,1,1e200\ny,2,2e200\nz,3,0\n", "overflow"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_bad_input_is_one_message_and_no_folder(run, text, message):
    Path("bad.csv").write_text(text)
    [line] = run("fit", "bad.csv", *QUICK, code=1).err.splitlines()
    assert line.startswith("vbvarsel: error: bad.csv") and message in line
    assert not Path("out").exists()
