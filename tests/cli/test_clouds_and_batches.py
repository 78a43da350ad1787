"""The test for "no clusters", the units, and adjusting for covariates, through the commands."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import omics_like
from tests.cli.studies import subtypes, summary, table
from vbvarsel import AutoVBVarSel

QUICK = ("fit", "data.csv", "-o", "out", "--stability", "0")
SHIFTS = np.random.default_rng(5).normal(0, 4, (3, 30))


def in_batches(n, seed):
    data, truth = subtypes(n, seed)
    batch = np.arange(n) // 3 % 3
    dose = np.random.default_rng(seed).uniform(0, 1, n).round(3)
    known = pd.DataFrame({"lot": batch + 1, "dose": dose}, data.index)
    return data + SHIFTS[batch] + 2 * dose[:, None], truth, known


@pytest.mark.parametrize("options", ["", "--algorithm paper --b0 1 --init kmeans --max-clusters 2"])
def test_slices_of_a_single_gaussian_are_called_that_and_still_written(run, options):
    rng = np.random.default_rng(0)
    cloud = subtypes(150)[0] * 0 + rng.normal(size=(150, 30)) + 3 * rng.normal(size=(150, 1))
    cloud.to_csv("data.csv")
    two = options or "--n-clusters 2"
    out = run("fit", "data.csv", "-o", "out", "--stability", "3", *two.split()).out
    found, page = summary(Path("out")), Path("out/report.html").read_text(encoding="utf-8")
    assert found["verdict"] == "continuum" and found["p_value"] > 0.05
    assert found["stability"]["median_ari"] > 0.75 and "is stable" not in out + page
    assert "reproducible clusters that overlap</h1>" in page and "distinct subtypes" not in page
    assert "continuous gradient" in page and "Do not report" not in page
    assert "no more clustered" in page and "single Gaussian" in page
    assert table("out/clusters.tsv").cluster.nunique() == 2 and 'id="separation"' in page


def test_the_headline_and_methods_say_which_boundaries_have_a_gap_and_what_made_them(run):
    X = omics_like(0, shift=0.0, p=400)[0]
    X[:20, :30] -= 5
    X[-3:] += np.random.default_rng(0).normal(scale=3, size=(3, 400))
    pd.DataFrame(X).add_prefix("gene").rename(index="s{}".format).rename_axis("sample").to_csv(
        "data.csv"
    )
    assert "2 distinct subtypes." in run(*QUICK).out
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "fitting two Gaussians" in page and "partition held fixed" in page
    found, variables = summary(Path("out")), table("out/variables.tsv")
    assert found["n_assigning"] == (variables.influence > 0.5).sum() <= 350

    out = run(*QUICK, "--overwrite", "--n-clusters", "3").out
    assert "of which some overlap" in out and "1 and 2 overlap" in out
    found, gaps = summary(Path("out")), table("out/gaps.tsv").to_numpy()
    assert (found["structure"], found["distinct_groups"]) == ("partly distinct", [[1, 2], [3]])
    assert gaps[0, 1] > 0.05 >= gaps[2, :2].max()


@pytest.mark.usefixtures("no_report")
@pytest.mark.parametrize(("units", "phrase"), [("shared", "share a"), ("separate", "their own")])
def test_the_units_can_be_set_and_are_reported(run, fitted, units, phrase):
    subtypes()[0].to_csv("data.csv")
    run(*QUICK, "--units", units)
    assert any(phrase in note for note in summary(Path("out"))["notes"])
    assert summary(Path("out"))["units"] == units
    assert any("--units overrides" in note for note in summary(fitted.out)["notes"])
    assert summary(fitted.out)["p_value"] <= 0.05


def test_batches_are_fitted_with_the_clusters_and_taken_off_new_samples(run, monkeypatch):
    data, truth, known = in_batches(90, 0)
    assert adjusted_rand_score(truth, AutoVBVarSel(n_rotations=0).fit_predict(data)) < 0.5
    data.join(known.dose).to_csv("data.csv")
    known[["lot"]].to_csv("lots.csv")
    options = ("--annotations", "lots.csv", "--adjust-for", "lot", "--adjust-for", "dose")
    out = run("fit", "data.csv", "-o", "out", "--stability", "3", *options).out
    assert "'lot', as 3 categories" in out and "'dose', as a number" in out
    clusters = table("out/clusters.tsv").cluster
    assert adjusted_rand_score(truth, clusters) == 1 and summary(Path("out"))["verdict"] == "stable"
    lot = table("out/covariates.tsv").loc["lot"]
    assert lot.before > 0.5 and lot.after < 0.02
    assert 'id="covariates"' in Path("out/report.html").read_text(encoding="utf-8")

    new, truth, known = in_batches(45, 1)
    known.iloc[:3, 0] = 9
    new.join(known.dose).to_csv("new.csv")
    known[["lot"]].to_csv("lots.csv")
    printed = run("predict", "out", "new.csv", "--annotations", "lots.csv")
    found = table(io.StringIO(printed.out))
    assert found.cluster[3:].tolist() == clusters[3:45].tolist()
    assert "3 of 45 samples" in printed.err and "never saw" in printed.err
    assert found.atypical[:3].all() and found.atypical[3:].mean() < 0.2
    assert "adjusted for 'lot'" in run("predict", "out", "new.csv").err


def test_the_methods_say_that_adjusted_pairs_are_left_out_together(run, fitted):
    subtypes()[0].assign(pair=[f"p{i // 2}" for i in range(60)]).to_csv("data.csv")
    run(*QUICK, "--adjust-for", "pair", "--signature-length", "0", "--resolutions", "0")
    assert "pair or litter" in Path("out/report.html").read_text(encoding="utf-8")
    assert "pair or litter" not in (fitted.out / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--adjust-for site", "'site' is constant"),
        ("--adjust-for tube", "different level"),
        ("--adjust-for dose:category", "different level"),
        ("--adjust-for age", "holds '>89'"),
        ("--adjust-for absent", "no column 'absent'"),
        ("--adjust-for dose --survival dose dead", "is the outcome"),
    ],
)
def test_a_covariate_that_cannot_be_used(run, options, message):
    data = subtypes()[0]
    data.to_csv("data.csv")
    columns = {"site": "A", "tube": "t" + data.index, "dose": np.arange(60) / 7, "dead": 1}
    pd.DataFrame(columns | {"age": [*range(30, 89), ">89"]}, data.index).to_csv("known.csv")
    assert message in run(*QUICK, "--annotations", "known.csv", *options.split(), code=1).err
