"""The report as its reader meets it, in Chromium."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import subtypes
from vbvarsel import Study
from vbvarsel.study.outputs.report import figures_of, render_report, report_files
from vbvarsel.study.outputs.report.meaning import axis_labels

MARKUP = "</script><img src=x onerror=alert(1)>"
NAME = "<b>Luminal</b> & $co$"
VARIABLES, SAMPLES = '[data-name="variables"]', '[data-name="samples"]'


def findings_of(file, **options):
    return Study.fit(file, stability=0, progress=False, **options)._findings


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    data, truth = subtypes()
    data.loc[truth == "B", "n0"] = np.nan
    data = data.rename(columns={"m0": MARKUP, "n1": "m40"}, index={"007": f"<!--{MARKUP}"})
    extra = {"truth": truth.to_numpy(), "site": ["north", "south"] * 30}
    data = data.assign(TP53=(truth == "A").to_numpy().astype(int), **extra)
    data.to_csv(file := tmp_path_factory.mktemp("report") / "data.csv")
    found = findings_of(file, label_column="truth", categorical=("TP53",))
    return replace(found, names={1: NAME}, colours={NAME: "teal"}, bars=("site", "truth"))


@pytest.fixture(scope="module")
def files(findings):
    return report_files(findings)


def first_column(page, table):
    return page.locator(f"{table} tbody th").all_text_contents()


def test_each_figure_is_a_png_and_a_pdf_and_follows_the_names_and_bars(findings, files):
    figures = figures_of(findings)
    assert {"heatmap", "gaps", "pca", "resolutions", "signature"} <= set(figures)
    expected = {f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")}
    assert set(files) == {"report.html", *expected}
    assert not any(b"/Type3" in files[f"figures/{name}.pdf"] for name in figures)
    for name in ("heatmap", "gaps", "pca", "resolutions"):
        assert any(NAME in text.get_text() for text in figures[name].texts), name
    assert {"site", "north", "truth"} <= {text.get_text() for text in figures["heatmap"].texts}


def test_the_text_of_a_pdf_can_be_read_back(files, require):
    require(shutil.which("pdftotext"), "needs pdftotext")
    text = subprocess.check_output(["pdftotext", "-", "-"], input=files["figures/heatmap.pdf"])
    assert all(word in text.decode() for word in (NAME, "m4", "south", "−2"))


@pytest.mark.parametrize(
    ("time", "event", "labels"),
    [
        ("OS_MONTHS", "OS_STATUS", ("Time (months)", "Overall survival")),
        ("days_to_death,days_to_last_contact", "dead", ("Time (days)", "Survival probability")),
        ("PFI.time", "PFI", ("Time (PFI.time)", "Progression-free interval")),
        ("followUpYears", "hasRelapsed", ("Time (years)", "Event-free probability")),
        ("holiday", "diagnosis", ("Time (holiday)", "Survival probability")),
    ],
)
def test_the_survival_axes_say_what_the_columns_names_do(time, event, labels):
    assert axis_labels(time, event) == labels


def test_variables_are_found_sorted_and_shown_by_cluster(findings, files, visit):
    page = visit(files["report.html"])
    ranked = findings.variables.sort_values("rank").index.tolist()
    assert first_column(page, VARIABLES) == ranked[:8]
    page.click(f"{VARIABLES} .more")
    page.click(f"{VARIABLES} thead button:text-is('Log Bayes factor')")
    factors = page.locator(f"{VARIABLES} tbody td:last-child").all_text_contents()
    assert list(map(int, factors)) == sorted(findings.variables["log_bayes_factor"].round())
    page.click(f"{VARIABLES} thead button:text-is('Rank')", click_count=2)
    assert first_column(page, VARIABLES) == ranked[::-1]

    page.fill(f"{VARIABLES} input", "M4")
    assert set(first_column(page, VARIABLES)) == {"m4", "m40"}
    page.click(f"{VARIABLES} tbody button:text-is('m4')")
    values = findings.data["m4"]
    medians = values.groupby(findings.samples["cluster"]).median()
    drawn = [float(line.get_attribute("x1")[:-1]) for line in page.locator(".median").all()]
    assert drawn == pytest.approx(100 * (medians - values.min()) / np.ptp(values), abs=0.3)
    assert page.locator(".viewer circle").count() == 60

    page.fill(f"{VARIABLES} input", "n0")
    assert page.locator(".viewer circle").count() == 40
    assert "No known value" in page.text_content(".by-cluster")
    page.fill(f"{VARIABLES} input", "tp53")
    assert sorted(page.locator(".viewer text").all_text_contents()) == ["0%", "0%", "100%"]
    page.fill(f"{VARIABLES} input", "BRCA1")
    assert "among the 31 variables" in page.inner_text(VARIABLES)


def test_markup_in_names_stays_text(findings, files, visit):
    page = visit(files["report.html"], viewport={"width": 375, "height": 700})
    page.locator(".marker a", has_text=MARKUP).first.click()
    assert page.inner_text(".viewer h3") == MARKUP
    assert page.locator(".viewer svg").first.get_attribute("fill") == "rgb(0, 128, 128)"
    page.fill(f"{SAMPLES} input", "onerror")
    assert first_column(page, SAMPLES) == [f"<!--{MARKUP}"]
    page.click("summary:text-is('Markers at K = 2')")
    assert page.locator("details[open] .marker").first.is_visible()
    assert NAME in page.inner_text(".viewer") and not page.locator("img[src=x], .called b").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_without_javascript_it_still_reads(findings, files, visit):
    page = visit(files["report.html"], java_script_enabled=False)
    assert first_column(page, VARIABLES) == findings.variables.nsmallest(8, "rank").index.tolist()
    assert len(first_column(page, SAMPLES)) == 8 and not page.locator("input, button").count()
    assert "All are in variables.tsv" in page.inner_text("main")
    assert '"cells"' not in page.inner_text("body")


@pytest.mark.slow
def test_twenty_thousand_variables(visit, tmp_path):
    values = np.random.default_rng(0).normal(size=(300, 20_000)).round(2)
    values[:, :200] += 3 * (np.arange(200) % 4 == np.arange(300)[:, None] % 4)
    data = pd.DataFrame(values).rename(index="s{}".format, columns="ENSG{:011}".format)
    data.to_parquet(tmp_path / "data.parquet")
    found = findings_of(tmp_path / "data.parquet")
    html = render_report(found).encode()
    assert len(found.clusters) == 4 and len(html) < 10_000_000
    page, last = visit(html), found.variables["rank"].idxmax()
    page.fill(f"{VARIABLES} input", last)
    assert first_column(page, VARIABLES) == [last] == [page.inner_text(".viewer h3")]
    medians = data[last].groupby(found.samples["cluster"]).median()
    drawn = [float(line.get_attribute("x1")[:-1]) for line in page.locator(".median").all()]
    assert drawn == pytest.approx(100 * (medians - data[last].min()) / np.ptp(data[last]), abs=0.3)
    assert not page.locator(".viewer circle").count()


@pytest.fixture(scope="module")
def tumours():
    """Names that contain one another, and ids as R writes them."""
    data, _ = subtypes()
    names = {"m0": "CARTPT", "m3": "ERBB4", "n0": "AR", "n1": "ENSG00000141736.13"}
    ids = [f"TCGA.A1.A{i:03}.01A" for i in range(60)]
    found = findings_of(data.rename(columns=names).set_axis(ids))
    found = replace(found, names={1: "Immunoreactive mesenchymal"})
    found.samples.loc[ids[:28], "probability"] = 0.6
    return found, render_report(found).encode()


def test_the_plot_is_of_the_variable_that_was_typed(tumours, visit):
    page = visit(tumours[1])
    page.locator(f"{VARIABLES} input").press_sequentially("ERBB2")
    assert "ERBB4" not in page.inner_text(".viewer") and not page.locator(".viewer svg").count()
    page.click(f"{VARIABLES} thead button:text-is('Rank')")
    page.fill(f"{VARIABLES} input", "AR")
    assert first_column(page, VARIABLES) == ["AR", "CARTPT"]
    assert page.inner_text(".viewer h3") == "AR"
    page.fill(f"{VARIABLES} input", "CART")
    assert "None has exactly this name" in page.inner_text(VARIABLES)


def test_a_marker_is_plotted_by_the_clusters_that_it_is_listed_under(tumours, visit):
    found, page = tumours[0], visit(tumours[1])
    page.click("summary:text-is('Markers at K = 4')")
    marker = page.locator("details[open] .marker").first
    marker.locator("a").click()
    values = found.data[marker.get_attribute("data-variable")]
    medians = values.groupby(found.resolutions.labels[4]).median()
    lines = page.locator("details[open] .median").all()
    drawn = [float(line.get_attribute("x1")[:-1]) for line in lines]
    assert drawn == pytest.approx(100 * (medians - values.min()) / np.ptp(values), abs=0.3)
    assert len(drawn) == 4 and page.inner_text("details[open] h3").endswith("at K = 4")


@pytest.mark.parametrize("typed", ["TCGA-A1-A007", "tcga-a1-a007-01a-11r-a084-07"])
def test_a_sample_is_found_however_its_id_is_spelled(tumours, visit, typed):
    page = visit(tumours[1])
    page.fill(f"{SAMPLES} input", typed)
    assert first_column(page, SAMPLES) == ["TCGA.A1.A007.01A"]


def test_uncertain_samples_are_marked(tumours, visit):
    page = visit(tumours[1])
    page.fill(f"{SAMPLES} input", "uncertain")
    page.click(f"{SAMPLES} .more")
    assert sorted(first_column(page, SAMPLES)) == list(tumours[0].samples.index[:28])


@pytest.mark.parametrize("width", [375, 1366])
def test_no_name_breaks_within_a_word(tumours, visit, width):
    page = visit(tumours[1], viewport={"width": width, "height": 700})
    page.fill(f"{VARIABLES} input", "ENSG")
    broken = page.evaluate("""() => {
        const main = document.querySelector("main");
        const texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
        const range = document.createRange(), found = [];
        while (texts.nextNode()) {
            if (texts.currentNode.parentElement.closest("script, pre")) continue;
            for (const word of texts.currentNode.data.matchAll(/[A-Za-z][\\w.]+/g)) {
                range.setStart(texts.currentNode, word.index);
                range.setEnd(texts.currentNode, word.index + word[0].length);
                if (range.getClientRects().length > 1) found.push(word[0]);
            }
        }
        return found;
    }""")
    assert broken == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
