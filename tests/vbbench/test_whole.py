"""The shipped configs, end to end."""

import hashlib
import html
import re
import shutil
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest

from tests.vbbench.runs import ROOT, compile_on_a4, rows, small_config, snakemake
from vbbench.datasets.cohorts import PAM50
from vbbench.files import read_json
from vbbench.planning.catalogue import FIGURES
from vbbench.planning.config import merge, read_yaml

pytestmark = pytest.mark.slow
VERDICTS = ("reproduced", "better", "weaker", "worse", "inconclusive", "not comparable", "not run")
TABLES = [f"table{i}" for i in range(1, 5)] + [f"tableS{i}" for i in range(1, 10)]


def shipped(name, **overrides):
    return merge(read_yaml(ROOT / f"config/{name}.yaml"), {"offline": True, **overrides})


@pytest.fixture(scope="module")
def quick(mirror, tmp_path_factory):
    files = mirror(
        ["pam50", "genes645", "subtypes", "tcpa", "authors_runs", "dawnrank", "nakayama"]
    )
    folder, config = tmp_path_factory.mktemp("quick"), shipped("quick", mirror=str(files))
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
    beyond = (results / "beyond.html").read_text()
    assert [text.count("data:image/png") for text in (page, beyond)] == [4, len(FIGURES) - 4]
    first, others = page.partition('id="table-table1"')[2].split("<details>")[:2]
    assert first.count('<th scope="row">') == 12 and "Oracle" in others
    assert re.search("Figure 1[^<]*2,095 genes[^<]*in place of", page)
    assert 'src="http' not in page and 'href="http' not in page
    for name in ("figure1", "figure2", "figure3a", "figure3b", "optima", "scale_17373"):
        assert "Not run" not in (results / f"figures/{name}.json").read_text()
        assert (results / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")

    claims = rows(results / "claims.tsv")
    assert len({(claim["source"], claim["claim"]) for claim in claims}) == len(claims) > 400
    assert {claim["verdict"] for claim in claims} <= set(VERDICTS)
    for claim in claims:
        left_out = claim["method"] != "vbvarsel" and claim["source"] != "Table 1"
        needs_all = claim["source"][6:] in ("full TCGA matrix", "speed", "other methods")
        needs_all &= "substitute" not in claim["note"]
        assert (claim["verdict"] == "not run") == (left_out or needs_all), claim

    # Two replicates decide nothing but the sizes of the data.
    for column in ("verdict", "verdict_as_printed"):
        assert {c[column] for c in claims if c["conclusion"]} <= {"inconclusive", *VERDICTS[-2:]}
    assert re.search("40 runs at n = 100 [^<]* 28 [^<]* 25 iterations", page)
    assert "authors published" in (results / "figures/accuracy.json").read_text()
    conclusions = rows(results / "conclusions.tsv")
    assert len(conclusions) == 15 and all(row["conclusion"] in page for row in conclusions)

    assert sum("substitute" in claim["note"] for claim in claims) == 7
    assert all(html.escape(row["topic"]) in page for row in rows(results / "findings.tsv"))
    assert "Annealing and units" in page
    fits = [row for row in rows(results / "scores.tsv") if row["status"] == "ok"]
    assert {row["method"] for row in fits if row["elbo"]} >= {"vbvarsel", "auto"}
    assert not any(row["elbo"] for row in fits if row["method"] == "kmeans")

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


def write_a_full_matrix(folder):
    """17,814 genes of 348 made-up tumours, 441 of them incomplete, and 645 very variable."""
    rng = np.random.default_rng(0)
    barcodes = [f"TCGA-AA-{i:04d}-01A-11R-A084-07" for i in range(348)]
    names = np.array(["LumA", "LumB", "Basal", "Her2", "Normal"])
    subtypes = np.repeat(range(5), [154, 81, 66, 42, 5])
    values = rng.normal(scale=0.5, size=(17_814, 348))
    values[:5000] += rng.normal(scale=0.4, size=(5000, 5))[:, subtypes]
    values[:645] *= 2 / values[:645].std(axis=1, keepdims=True)
    values[rng.choice(np.arange(50, 17_814), 441, replace=False), rng.integers(348, size=441)] = (
        np.nan
    )
    markers = sorted(PAM50 - {"CDCA1", "KNTC2", "ORC6L"})
    genes = pd.Index([*markers, *(f"G{j}" for j in range(17_814 - len(markers)))], name="NAME")
    table = pd.DataFrame(values.round(3), genes, barcodes)
    table.to_csv(
        folder / "full.txt.gz", sep="\t", compression={"method": "gzip", "compresslevel": 1}
    )
    labels = pd.DataFrame({"Sample": barcodes, "PAM50": names[subtypes]})
    labels.to_csv(folder / "labels.txt", sep="\t", index=False)


def test_a_matrix_of_the_full_size_goes_from_its_download_to_figures_1_and_2(tmp_path, monkeypatch):
    (served := tmp_path / "served").mkdir()
    write_a_full_matrix(served)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served)
    ) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        sources = {
            name: {
                "url": f"http://127.0.0.1:{server.server_port}/{file}",
                "checksum": f"sha256:{hashlib.sha256((served / file).read_bytes()).hexdigest()}",
            }
            for name, file in (("tcga_full", "full.txt.gz"), ("subtypes", "labels.txt"))
        }
        config = small_config(offline=False, require_data=True, replicates=None, sources=sources)
        config["experiments"]["tcga_full"] = {"enabled": True, "methods": ["vbvarsel"]}
        try:
            snakemake(tmp_path, config, "figure1", "figure2", "results/claims.tsv", timeout=1200)
        finally:
            server.shutdown()
    scores = rows(tmp_path / "results/scores/tcga_full.tsv")
    assert {(r["n"], r["p"], r["status"]) for r in scores} == {
        ("348", "17373", "ok"),
        ("348", "645", "ok"),
    }
    for name in ("figure1", "figure2"):
        title = read_json(tmp_path / f"results/figures/{name}.json")["title"]
        assert "VBVarSel on" in title and "in place of" not in title
    claims = [c for c in rows(tmp_path / "results/claims.tsv") if "full TCGA" in c["source"]]
    assert len(claims) > 10 and "not run" not in {claim["verdict"] for claim in claims}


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
