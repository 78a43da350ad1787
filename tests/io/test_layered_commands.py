"""From several files to a report and back to `predict`."""

import html
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.vbbench.runs import snakemake
from vbvarsel.cli import main

TRUTH = np.arange(120) % 4
QUICK = ["--stability", "0", "--resolutions", "0", "--no-progress"]


def write_layers(seed):
    """Counts tell clusters 0 and 1 from 2 and 3, and mutations the even from the odd."""
    rng = np.random.default_rng(seed)
    ids = pd.Index([f"s{seed}-{i}" for i in range(120)], name="sample_id")
    levels = 7 + rng.normal(0, 0.3, (120, 24))
    levels[:, :8] += np.outer(TRUTH // 2 - 0.5, [2, -2] * 4)
    rates = np.full((120, 20), 0.1)
    rates[:, :12] = np.where((TRUTH[:, None] + np.arange(12)) % 2, 0.9, 0.05)
    counts = pd.DataFrame(rng.poisson(2**levels), ids).add_prefix("g")
    calls = pd.DataFrame(np.where(rng.random(rates.shape) < rates, "MUT", "WT"), ids).add_prefix(
        "g"
    )
    counts.T.rename_axis("gene").to_csv("counts.tsv", sep="\t")
    calls[:9:-1].to_csv("calls.csv")


def clusters(path):
    table = pd.read_csv(path, sep="\t", index_col=0)
    return table["cluster"][sorted(table.index, key=lambda name: int(name.split("-")[1]))]


def test_layers_that_each_tell_half(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_layers(0)
    own = ["--layer", "rna:transform=log-cpm", "--layer", "calls:categorical=*"]
    assert main(["fit", "rna=counts.tsv", "calls.csv", "-o", "out", *own, *QUICK]) == 0
    assert "110 with every layer, 10 with only rna" in capsys.readouterr().out
    fitted = clusters("out/clusters.tsv")
    assert len(fitted) == 120 and adjusted_rand_score(TRUTH[10:], fitted[10:]) > 0.95

    report = html.unescape(Path("out/report.html").read_text())
    command = shlex.split(re.search(r"vbvarsel fit [^<]+", report[report.rindex("Methods") :])[0])
    assert main(command[1:]) == 0
    assert clusters("results/clusters.tsv").equals(fitted)

    write_layers(1)
    assert main(["predict", "out", "calls.csv", "counts.tsv", "-o", "both.tsv"]) == 0
    assert (clusters("both.tsv").to_numpy() == fitted.to_numpy())[10:].mean() > 0.95
    assert main(["predict", "out", "counts.tsv", "-o", "one.tsv"]) == 0
    assert "lack the layer 'calls'" in capsys.readouterr().err
    half = dict(zip(fitted[10:], TRUTH[10:] // 2, strict=True))
    assert (clusters("one.tsv").map(half) == TRUTH // 2).all()


@pytest.mark.slow
def test_three_breast_layers_in_one_command(public_file, tmp_path, capsys):
    parts = {"rna": "Expression", "methylation": "Methylation", "mirna": "miRNA"}
    files = [f"{name}={public_file('BRCA_data.rda')}" for name in parts]
    own = [f"--layer={name}:part={part}" for name, part in parts.items()]
    assert main(["fit", *files, *own, "--top-variable=100", "-o", str(tmp_path / "o"), *QUICK]) == 0
    assert "All 348 samples have all 3 layers" in capsys.readouterr().out
    variables = pd.read_csv(tmp_path / "o/variables.tsv", sep="\t")["variable"]
    assert variables.str.split(":").str[0].value_counts().to_dict() == dict.fromkeys(parts, 100)


@pytest.mark.slow
def test_a_study_of_the_workflow_takes_several_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_layers(0)
    study = {
        "file": {"rna": "counts.tsv", "mutations": "calls.csv"},
        "layer": {"rna": {"transform": "log-cpm"}, "mutations": {"categorical": "*"}},
        "stability": 0,
        "resolutions": 0,
    }
    snakemake(tmp_path, {"studies": {"mine": study}}, "--cores", "1", "results/studies/mine")
    fitted = clusters("results/studies/mine/clusters.tsv")
    assert adjusted_rand_score(TRUTH[10:], fitted[10:]) > 0.95
    assert "mutations:g0" in Path("results/studies/mine/variables.tsv").read_text()
