"""The page: complete, self-contained, frank, and safe with any name."""

import base64
import html
import re
import shlex
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import subtypes, summary
from vbvarsel.io import read_matrix
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.fit.fitting import fit_study
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report import render_report


def page(folder):
    return Path(folder, "report.html").read_text(encoding="utf-8")


def svg_texts(text):
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', text)
    trees = [ElementTree.fromstring(base64.b64decode(image)) for image in images]
    return {node.text for tree in trees for node in tree.findall(".//{*}text")}


def test_the_page_has_every_part_and_needs_no_other_file(fitted):
    text = page(fitted.out)
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.*?)"', text)
    )
    assert set(re.findall(r'href="#(\w+)"', text)) == set(re.findall(r'<h2 id="(\w+)"', text))
    assert text.count('<img src="data:image/png') >= 7
    assert "<summary>Markers at K = 2</summary>" in text and "Markers at K = 3" not in text
    for phrase in ("3 distinct subtypes", "is stable", "flat", "arXiv:2411.19262"):
        assert phrase in text
    assert "the clusters differ in &#39;tissue&#39;" in text
    assert str(fitted.file.parent) not in text


def test_noise_is_called_noise(run):
    subtypes()[0].iloc[:, 9:].to_csv("noise.csv")
    assert "No cluster structure" in run("fit", "noise.csv", "-o", "out").out
    assert summary(Path("out"))["verdict"] == "no structure"
    assert "<h1>No cluster structure" in page("out") and "Heat map" not in page("out")


def test_the_verdict_follows_the_refits(fitted):
    options = StudyOptions(stability=2)
    prepared = prepare_study(fitted.file, options)
    model, stability, _ = fit_study(prepared, options, progress=False)

    first = Findings(prepared=prepared, options=options, model=model, stability=None)

    def results(ari, clusters):
        samples = np.r_[0.2, np.ones(59)]
        changed = replace(
            stability, ari=np.full(2, ari), clusters=np.array(clusters), samples=samples
        )
        return replace(first, stability=changed)

    assert results(0.9, [0.9, 0.9, 0.8]).verdict == "stable"
    assert results(0.9, [0.9, 0.9, 0.5]).verdict == "partly stable"
    assert results(0.7, [0.7, 0.7, 0.7]).verdict == "unstable"
    assert first.verdict == "not assessed"
    text = render_report(results(0.4, [0.9, 0.5, 0.5]))
    assert "The result is unstable" in text and text.count('"flag unstable"') == 2
    assert "1 of the 60 is uncertain" in text
    assert (
        re.search('<th scope="row" class="name">(.*?)<', text.split('id="samples"')[1])[1] == "000"
    )


@pytest.mark.filterwarnings("error")
def test_names_stay_text(run):
    names = [
        "<script>x()</script>",
        r"$\frac{$ $a$",
        "=1+1",
        "@SUM(A1)",
        "名前",
        "{{ 7*7 }}",
        "a\x01b",
    ]
    data, truth = subtypes()
    data = data.rename(columns=dict(zip(data, names, strict=False)), index={"000": "-2+3"})
    labels = truth.map({"A": "<i>A</i>", "B": "+B", "C": "cluster"}).to_numpy()
    file, column = "<b>'$(x).csv", "a; b"
    data.assign(**{column: labels}).to_csv(file)
    run("fit", file, "-o", "out", "--stability", "0", "--label-column", column)

    text = page("out")
    assert not re.search("<script>x|<i>|<b>&", text) and "&lt;script&gt;" in text
    assert set(names[:-1]) <= svg_texts(text)  # the font lacks 名前, so the browser draws it
    command = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", text)[1]))
    assert command[2] == file and column in command
    for path in Path("out").glob("*.tsv"):
        cells = pd.read_csv(path, sep="\t", header=None, dtype=str).stack()
        assert not cells.str.match(r"[=+@]|-(?![\d.e-]+$)").any(), path
    assert list(read_matrix("out/variables.tsv", "rows").data.index[:7]) == names


@pytest.mark.parametrize(
    ("rows", "columns", "options"),
    [
        (60, 30, "--algorithm paper --schedule geometric --no-standardize --b0 1 --stability 2"),
        pytest.param(60, 1, "--n-clusters 2 --stability 2", marks=pytest.mark.slow),
        pytest.param(3, 2, "", marks=pytest.mark.slow),
        pytest.param(6, 30, "--n-clusters 6", marks=pytest.mark.slow),
        pytest.param(60, 30, "--algorithm paper --max-clusters 1", marks=pytest.mark.slow),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_printed_command_repeats_the_study(run, rows, columns, options):
    subtypes()[0].iloc[:rows, :columns].to_csv("data.csv")
    run("fit", "data.csv", "-o", "out", *options.split())
    run(*shlex.split(html.unescape(re.search("<pre>(.*)</pre>", page("out"))[1]))[1:])
    assert page("results") == page("out")
    assert not re.search(
        r"\bnan\b|\bNone\b(?! differs)",
        re.sub('src=".*?"|<script.*?</script>', "", page("out"), flags=re.S),
    )


@pytest.mark.slow
def test_pam50_with_its_published_labels(run, public_file):
    labels = ("--labels", public_file("BRCA.547.PAM50.SigClust.Subtypes.txt"))
    options = ("-o", "out", "--label-column", "PAM50", "--stability", "2")
    run("fit", public_file("BRCA.pam50.csv"), *labels, *options)
    totals = pd.read_csv("out/crosstab.tsv", sep="\t", index_col=0).sum().to_dict()
    assert totals == {"LumA": 154, "LumB": 81, "Basal": 66, "Her2": 42, "Normal": 5}
    assert 'data-variable="ESR1"' in page("out")
