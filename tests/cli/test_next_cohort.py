"""The signature, rescaling, atypical samples and replication, through the commands."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import MARKERS, subtypes, summary, table

NEW, TRUTH = subtypes(90, seed=1)
OTHER_PLATFORM = 2 ** (NEW / 2 + np.arange(30) % 7 + 8)


@pytest.fixture
def predict(run, fitted):
    names = table(fitted.out / "clusters.tsv").groupby("cluster").label.first()

    def predict(data, *options):
        data.to_csv("new.csv")
        printed = run("predict", fitted.out, "new.csv", *options)
        found = table(io.StringIO(printed.out))
        return found.assign(right=found.cluster.map(names) == TRUTH[found.index]), printed.err

    return predict


def test_ranks_carry_the_clusters_to_another_platform(predict):
    found, err = predict(OTHER_PLATFORM)
    assert found.right.mean() < 0.7 and found.atypical.all() and "--rescale" in err
    found, err = predict(OTHER_PLATFORM, "--rescale", "--replication", "there.tsv")
    assert found.right.all() and found.atypical.mean() < 0.1 and "similar mix" in err
    assert "clusters recur in" in err and "sets every cluster apart" in err
    assert table("there.tsv").filter(like="p_value").loc["all"].max() < 0.05
    assert "another mix" not in err
    assert "are rough" in predict(OTHER_PLATFORM[:12], "--rescale")[1]


def test_rescaling_one_subtype_alone_is_warned_of_and_not_advised(predict):
    new, truth = subtypes(150, seed=1)
    alone = new[truth == truth.iloc[0]].iloc[:30]
    err = predict(alone, "--rescale")[1]
    assert "another mix of subtypes" in err and "use --rescale" not in err


def test_the_signature_needs_only_its_variables(predict, fitted):
    variables = table(fitted.out / "signature.tsv").index
    assert len(variables) <= 4 and set(variables) <= set(MARKERS)
    assert predict(NEW[variables], "--signature")[0].right.mean() > 0.95
    assert predict(OTHER_PLATFORM[variables], "--signature", "--rescale")[0].right.mean() > 0.9


def test_atypical_samples_are_marked(predict):
    assert predict(NEW)[0].atypical.mean() <= 0.05
    unlike = NEW.copy()
    unlike[MARKERS] = 5 + np.random.default_rng(0).normal(size=(90, 9))
    found, err = predict(unlike)
    assert found.atypical.all() and "resemble no cluster" in err and "not shown to" in err


def test_the_fitted_samples_get_the_same_answer_again(predict, fitted):
    found = predict(fitted.data)[0].drop(columns="right")
    assert list(found) == ["cluster", "probability", "atypical", "model_probability"]
    pd.testing.assert_frame_equal(found, table(fitted.out / "clusters.tsv")[list(found)])
    assert found.probability.max() < 1


def test_refusals(run, fitted, root):
    NEW[:5].to_csv("five.csv")
    assert "at least 10" in run("predict", fitted.out, "five.csv", "--rescale", code=1).err
    assert "10 samples" in run("predict", fitted.out, "five.csv", "--replication", "x", code=1).err
    old = root / "tests/fixtures/format-1"
    for option in ("--rescale", "--signature"):
        assert "again" in run("predict", old / "auto.npz", old / "new.csv", option, code=1).err
    assert "needs --next-cohort" in run("fit", "five.csv", "-o", "out", "--rescale", code=2).err


def test_a_fit_takes_the_next_cohort_along(run, fitted):
    OTHER_PLATFORM.T.to_csv("next.csv")
    options = ("--stability", "0", "--signature-length", "0", "--rescale")
    run("fit", fitted.file, "-o", "out", "--next-cohort", "next.csv", *options)
    assert summary(Path("out"))["next_cohort"]["p_value"] < 0.05
    alone = run("predict", "out", "next.csv", "--rescale").out
    assert Path("out/next_clusters.tsv").read_text() == alone
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "clusters recur in" in page and 'id="signature"' not in page
    assert "no signature" in run("predict", "out", "next.csv", "--signature", code=1).err
