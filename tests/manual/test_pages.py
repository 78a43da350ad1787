"""The tutorial and the pages on R and Python run as they are written."""

import html
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.cli.studies import MARKERS, subtypes
from vbvarsel.cli import main

pytestmark = pytest.mark.slow


@pytest.fixture
def page(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: (root / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_tutorial_prints_what_it_quotes(page, capsys):
    text = page("tutorial.md")
    steps = re.findall(r"```sh\n(.*?)```(.*?)(?=\n## |\Z)", text, re.DOTALL)
    assert len(steps) == 5
    for command, prose in steps:
        assert main(shlex.split(command.replace("\\\n", ""))[1:]) == 0
        printed = "".join(capsys.readouterr())
        for quotation in re.findall(r"^> (.*)", prose, re.MULTILINE):
            assert quotation in printed

    report = html.unescape(Path("out/report.html").read_text(encoding="utf-8"))
    assert [
        title for title in re.findall(r"\*\*(.*?)\*\*", text) if f">{title}<" not in report
    ] == []

    def table(name):
        return pd.read_csv(name, sep="\t", index_col=0)

    known = table("demo/samples.tsv").groupby(table("first/clusters.tsv")["cluster"])
    assert known[["plate", "subtype"]].nunique().to_numpy().tolist() == [[2, 1]] * 3
    plates = table("demo/samples.tsv")["plate"]
    assert adjusted_rand_score(plates, table("first/groupings.tsv")["grouping1"]) == 1
    assert table("out/survival.tsv")["hazard_ratio"].idxmax() == 2
    assert table("out/pathways.tsv").loc[1, "gene_set"].iloc[0] == "hormone response"


def test_from_python(page, require):
    require(find_spec("anndata"), "needs anndata")
    import anndata

    data, truth = subtypes()
    data.to_csv("expression.tsv", sep="\t")
    subtypes(seed=1)[0].to_csv("new.tsv", sep="\t")
    plates = pd.DataFrame({"plate": ["A"] * 30 + ["B"] * 30}, data.index)
    names = {"adata": anndata.AnnData(data, plates)}
    for code in blocks(page("how-to/python.md").partition("## The other analyses")[0], "python"):
        exec(code, names)
    assert names["summary"]["n_clusters"] == 3
    for clusters in (names["clusters"], names["adata"].obs["vbvarsel"]):
        assert adjusted_rand_score(truth, clusters) == 1


def test_from_file_to_figure(page, public_file, capsys):
    for name in ("BRCAData.rda", "BRCA.547.PAM50.SigClust.Subtypes.txt"):
        shutil.copy(public_file(name), name)
    shutil.copy(public_file("TCGA-CDR-SupplementalTableS1.xlsx"), ".")
    text, names = page("how-to/breast-tumours.md"), {}
    for code in blocks(text, "python"):
        exec(code, names)
    printed = capsys.readouterr().out
    assert [line in printed for line in re.findall(r"^> `(.*)`", text, re.MULTILINE)] == [True] * 2
    for k, counts in names["four"].tables["crosstab"].iterrows():
        marker = names["four"].markers.query(f"cluster == {k}")["variable"].iloc[0]
        assert f"| {k} | {' | '.join(map(str, counts))} | {marker}," in text
    for name in ("study", "four"):
        assert f"p = {names[name].summary['survival']['p_value']:.2g})" in text

    Path("four").rename("python")
    for command in blocks(text, "sh")[0].replace("\\\n", "").splitlines():
        assert main(shlex.split(command)[1:]) == 0
    for name in ("clusters.tsv", "figures/heatmap.png", "figures/survival.png"):
        assert Path("four", name).read_bytes() == Path("python", name).read_bytes()


def test_the_ovarian_subtypes_predict_survival_as_the_page_says(page, public_file, capsys):
    shutil.copy(public_file("consensusOV-sysdata.rda"), "sysdata.rda")
    text, names = page("how-to/validation.md"), {}
    for code in blocks(text, "python"):
        exec(code, names)
    printed = capsys.readouterr().out
    assert [line in printed for line in re.findall(r"^> `(.*)`", text, re.MULTILINE)] == [True] * 2
    found = names["validation"]
    pooled = found.tables["survival"].query("cohort == 'pooled'").set_index("name")
    for name, row in pooled.loc[["Mesenchymal", "Proliferative"]].iterrows():
        assert f"| {name} | {row.hazard_ratio:.2f} | {row.lower:.2f} to {row.upper:.2f} |" in text
    assert f"{pooled['events'].sum()} deaths among {pooled['size'].sum():,} patients" in text
    assert f"p = {found.pooled.heterogeneity_p_value:.2f})" in text

    Path("check").rename("python")
    for command in blocks(text, "sh")[1].replace("\\\n", "").splitlines():
        assert main(shlex.split(command)[1:]) == 0
    for name in ("survival.tsv", "replication.tsv", "figures/forest.png"):
        assert Path("check", name).read_bytes() == Path("python", name).read_bytes()


R_BEFORE = """\
suppressMessages(library(Biobase))
expr <- t(as.matrix(read.csv("data.csv", row.names = 1, colClasses = c(sample_id = "character"))))
samples <- data.frame(plate = rep(c("A", "B"), each = 30), months = 1:60, status = 0:1)
eset <- ExpressionSet(expr, AnnotatedDataFrame(`rownames<-`(samples, colnames(expr))))
"""
R_AFTER = """\
write.csv(data.frame(subtype, cluster = eset$cluster), "back.csv")
writeLines(top, "top.txt")
"""


def test_from_r(page, require, root, tmp_path):
    has_biobase = shutil.which("Rscript") and not subprocess.call(
        ["Rscript", "-e", "library(Biobase)"]
    )
    require(has_biobase, "needs R with Biobase")
    data, truth = subtypes()
    data.rename_axis("sample_id").to_csv("data.csv")
    (command := tmp_path / "vbvarsel").write_text(
        f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m vbvarsel "$@"\n'
    )
    command.chmod(0o755)
    Path("page.R").write_text("".join([R_BEFORE, *blocks(page("how-to/r.md"), "r"), R_AFTER]))
    paths = {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(root)}
    subprocess.run(["Rscript", "page.R"], check=True, env=os.environ | paths)
    back = pd.read_csv("back.csv")
    assert [adjusted_rand_score(truth, back[name]) for name in ("subtype", "cluster")] == [1, 1]
    assert set(Path("top.txt").read_text().split()[:9]) == set(MARKERS)
