"""The shipped configs, end to end."""

import shutil
import zipfile

import pytest

from pipeline.runs import ROOT, compile_on_a4, rows, snakemake
from vbbench.claims.verdict import VERDICTS
from vbbench.planning.catalogue import FIGURES
from vbbench.planning.config import merge, read_yaml

pytestmark = pytest.mark.slow
TABLES = [f"table{i}" for i in range(1, 5)] + [f"tableS{i}" for i in range(1, 10)]


def shipped(name, **overrides):
    return merge(read_yaml(ROOT / f"config/{name}.yaml"), {"offline": True, **overrides})


@pytest.fixture(scope="module")
def quick(shared, tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("quick"), shipped("quick", mirror=str(shared / "data"))
    return folder, config, snakemake(folder, config, "--cores", "2")


def test_the_quick_config_on_the_real_files(quick, require):
    folder, config, output = quick
    results = folder / "results"
    unfinished = {
        (r["experiment"], r["status"]) for r in rows(results / "scores.tsv") if r["status"] != "ok"
    }
    assert unfinished == {("tcga_full", "not run")}
    assert "BRCA.exp.348.med.txt.gz is missing" in "".join(output.splitlines()[-4:])

    page = (results / "report.html").read_text()
    assert page.count("data:image/png") == len(FIGURES)
    assert "Figure 1. VBVarSel on the 645 genes, in place of the full matrix" in page
    assert 'src="http' not in page and 'href="http' not in page
    for name in ("figure1", "figure2", "figure3a", "figure3b"):
        assert "Not run" not in (results / f"figures/{name}.json").read_text()
        assert (results / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")

    claims = rows(results / "claims.tsv")
    assert len({(claim["source"], claim["claim"]) for claim in claims}) == len(claims) > 400
    assert {claim["verdict"] for claim in claims} <= set(VERDICTS)
    for claim in claims:
        left_out = claim["method"] != "vbvarsel" and claim["source"] != "Table 1"
        needs_all = claim["source"][6:] in ("full TCGA matrix", "speed", "other methods")
        assert (claim["verdict"] == "not run") == (left_out or needs_all), claim

    # Two replicates decide nothing but the sizes of the data.
    for column in ("verdict", "verdict_as_printed"):
        assert {c[column] for c in claims if c["conclusion"]} <= {"inconclusive", *VERDICTS[-2:]}
    assert "40 runs at n = 100 for Tables 1 to 4, 28 stop at their limit of 25" in page
    assert "those that its authors published" in (results / "figures/accuracy.json").read_text()
    conclusions = rows(results / "conclusions.tsv")
    assert len(conclusions) == 12 and all(row["conclusion"] in page for row in conclusions)

    assert "Nothing to be done" in snakemake(folder, config)
    snakemake(folder, config, "snapshot")
    assert {f"{name}.md" for name in TABLES} < {p.name for p in (results / "snapshot").iterdir()}
    snakemake(folder, config, "--report", "report.zip")
    assert any(
        n.endswith("figure3a.png") for n in zipfile.ZipFile(folder / "report.zip").namelist()
    )

    require(shutil.which("pdflatex"), "needs pdflatex")
    tables = sorted(results.glob("tables/*.tex"))
    assert {table.stem for table in tables} > set(TABLES)
    compile_on_a4(tables, folder)


def test_the_example_study_runs_alone_with_mclust_added(tmp_path, require):
    require(shutil.which("Rscript"), "needs R with mclust")
    config = shipped(
        "example_study",
        methods={"mclust": {"enabled": True}},
        studies={"breast_cancer": {"stability": 2, "replicates": 1}},
    )
    snakemake(tmp_path, config, "--cores", "2")
    scores = rows(tmp_path / "results/scores.tsv")
    assert {(row["experiment"], row["status"]) for row in scores} == {("study_breast_cancer", "ok")}
    ari = {row["method"]: float(row["ari"]) for row in scores}
    assert min(ari["mclust"], ari["auto"]) > 0.15 > 0.02 > abs(ari["random"])
    assert len(rows(tmp_path / "results/studies/breast_cancer/clusters.tsv")) == 569
    assert not (tmp_path / "results/claims.tsv").exists()
