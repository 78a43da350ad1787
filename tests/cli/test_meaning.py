"""Survival, annotations and gene sets, from a researcher's files to the tables and the page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import MARKERS, subtypes, summary, table
from vbvarsel.io import InputError
from vbvarsel.study.inputs.survival import read_outcome
from vbvarsel.study.journal import Journal

QUICK = ("fit", "data.csv", "-o", "out", "--stability", "0")
CLINICAL = ("--annotations", "clinical.csv")


@pytest.fixture(autouse=True)
def clinical(tmp_path):
    data, truth = subtypes()
    rng = np.random.default_rng(0)
    clinical = pd.DataFrame(
        {
            "OS_MONTHS": rng.exponential(truth.map({"A": 5, "B": 50, "C": 50})).round(1),
            "OS_STATUS": rng.choice(["1:DECEASED", "0:LIVING"], 60, p=[0.8, 0.2]),
            "grade": truth.map({"A": "<b>high", "B": "low", "C": "low"}),
            "age": rng.integers(30, 90, 60),
        }
    )
    data.to_csv(tmp_path / "data.csv")
    clinical[::-1].to_csv(tmp_path / "clinical.csv")
    sets = [["<i>first", "", "M0", "M1", "M2"], ["noise", "a remark", "n1", "n2", "n3", "n4"]]
    (tmp_path / "sets.gmt").write_text("\n".join(map("\t".join, sets)))
    return clinical


def test_one_command_relates_the_clusters_to_all_of_them(run, tmp_path):
    files = ("--annotations", tmp_path / "clinical.csv", "--gene-sets", "sets.gmt")
    run(*QUICK, *files, "--survival", "os_months", "OS_STATUS", "--label-column", "grade")
    poor = str(table("out/clusters.tsv").cluster["000"])
    assert summary(Path("out"))["survival"]["p_value"] < 1e-4
    assert table("out/survival.tsv").hazard_ratio.idxmax() == poor
    associations = table("out/associations.tsv")
    assert (associations.fdr < 0.05).to_dict() == {"grade": True, "age": False}
    best = table("out/enrichment.tsv").query("direction == 'up'").nsmallest(1, "fdr")
    assert (best.index[0], *best.gene_set, *best.n_background) == (poor, "<i>first", 30)
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "The clusters differ in OS_STATUS" in page and "&lt;i&gt;first" in page
    assert "--survival os_months OS_STATUS" in page
    assert "<i>" not in page and "<b>high" not in page and str(tmp_path) not in page


@pytest.mark.usefixtures("no_report")
def test_an_outcome_in_the_data_file_never_enters_the_fit(run, clinical):
    run(*QUICK)
    without = Path("out/model.npz").read_bytes()
    subtypes()[0].assign(t=clinical.OS_MONTHS, e=clinical.OS_STATUS.str[0]).to_csv("data.csv")
    run(*QUICK, "--survival", "t", "e", "--overwrite")
    assert Path("out/model.npz").read_bytes() == without
    assert summary(Path("out"))["survival"]["n_samples"] == 60


@pytest.mark.usefixtures("no_report")
def test_without_clusters_nothing_is_tested(run):
    subtypes()[0].drop(columns=MARKERS).to_csv("data.csv")
    assert (
        "nothing was tested" in run(*QUICK, *CLINICAL, "--survival", "OS_MONTHS", "OS_STATUS").err
    )
    assert summary(Path("out"))["survival"] is None and not Path("out/survival.tsv").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--survival t e", "with --annotations"),
        ("--annotations clinical.csv --survival OS e", "are 'OS_MONTHS', 'OS_STATUS'"),
        ("--annotations clinical.csv --survival OS_STATUS OS_MONTHS", "The time comes first"),
        ("--annotations clinical.csv --survival OS_MONTHS grade", "unclear whether"),
        ("--gene-sets clinical.csv", "no GMT file"),
        ("--gene-sets absent.gmt", "no such file"),
        ("--next-cohort clinical.csv", "clinical.csv"),
    ],
)
def test_bad_input_is_named_before_the_fit(run, options, message):
    printed = run(*QUICK, *options.split(), code=1)
    assert message in printed.err and "Fitting" not in printed.out and not Path("out").exists()


def test_gene_sets_that_match_nothing_do_not_lose_the_fit(run):
    Path("other.gmt").write_text("set\t\t2099\t2064\t5241\n")
    assert "no name in common" in run(*QUICK, "--gene-sets", "other.gmt").err
    assert Path("out/clusters.tsv").exists() and not Path("out/pathways.tsv").exists()


def outcome(events, times=("1", "2,5"), journal=None):
    columns = pd.DataFrame({"t": times, "e": events}, dtype="string")
    return read_outcome(columns, ("t", "e"), journal or Journal())


@pytest.mark.parametrize(
    "events",
    [
        "1 0", "1.0 0.0", "2 1", "TRUE FALSE", "Dead Alive", "yes no", "1:DECEASED 0:LIVING",
        "1:Recurred/Progressed 0:DiseaseFree", "event censored", "0=dead 1=alive",
        "relapse no_relapse", "1:PROGRESSION 0:CENSORED", "relapse relapse-free",
    ],
)  # fmt: skip
def test_events_as_people_write_them(events):
    found = outcome(events.split())
    assert found.event.tolist() == [1, 0] and found.time.tolist() == [1, 2.5]


def test_outcomes_that_would_mislead():
    with pytest.raises(InputError, match=r"'-3' of '1' in 't' is negative"):
        outcome(["1", "0"], ["1", "-3"])
    with pytest.raises(InputError, match="unclear whether '2'"):
        outcome(["0", "1", "2"], ["1", "2", "3"])
    with pytest.raises(InputError, match="nothing to compare"):
        outcome(["0", "0"])
    outcome(["Dead", "Alive"], ["100", None], journal := Journal())
    assert "Most censored samples" in journal.warnings[0]
