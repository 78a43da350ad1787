"""The workflow's report in Chromium, made of the snapshot's tables and figures."""

import re
import shutil
from itertools import pairwise

import pytest

from tests.vbbench.runs import ROOT
from vbbench.datasets.sources import Sources
from vbbench.files import write_json
from vbbench.planning import catalogue
from vbbench.planning.config import load_config
from vbbench.report.page import write_report
from vbbench.tables.render import PrintedTable, write_table

SNAPSHOT = ROOT / "results/snapshot"
EXPERIMENTS = load_config({})["experiments"]
WIDE_FONT = "* { font-family: 'DejaVu Sans', Verdana !important; }"
ORDER = [f"Table {i}" for i in range(1, 5)] + [f"Figure {i}" for i in (1, 2, "3a", "3b")]
ORDER += [f"Table S{i}" for i in range(1, 10)]


def table_in(file):
    title, grid, caption = file.read_text().split("\n\n")
    columns, _, *lines = ([c.strip() for c in line.split("|")[1:-1]] for line in grid.splitlines())
    rows = [dict(zip(columns, line, strict=True)) for line in lines]
    for above, row in pairwise(rows):
        row[columns[0]] = row[columns[0]] or above[columns[0]]
    ours = re.compile("printed null|in the equations|true K|authors' release")
    papers = [
        i
        for i, row in enumerate(rows)
        if row.get("ARI (paper)") and not ours.search(" ".join(row.values()))
    ]
    return PrintedTable(title.removeprefix("## "), caption, columns, rows, papers)


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    tables = [
        folder / f"tables/{n}.json"
        for n in catalogue.tables(EXPERIMENTS)
        if (SNAPSHOT / f"{n}.md").exists()
    ]
    for file in tables:
        write_table(table_in(SNAPSHOT / f"{file.stem}.md"), file.with_suffix(".tsv"))
    figures = [
        folder / f"figures/{n}.json" for n in catalogue.FIGURES if (SNAPSHOT / f"{n}.png").exists()
    ]
    for file in figures:
        title = re.sub("^figure", "Figure ", file.stem)
        write_json(file, {"title": title, "caption": "A caption of the usual length. " * 20})
        shutil.copy(SNAPSHOT / f"{file.stem}.png", file.parent)
    verdicts = SNAPSHOT / "claims.tsv", SNAPSHOT / "conclusions.tsv"
    write_report(folder / "report.html", *verdicts, [], tables, figures, Sources([]), {})
    return {name: (folder / f"{name}.html").read_bytes() for name in ("report", "beyond")}


def top(page, selector):
    return page.locator(selector).bounding_box()["y"]


def test_each_shipped_table_and_figure_has_one_place():
    placed = [n for page in (catalogue.PAPER, catalogue.BEYOND) for ns in page.values() for n in ns]
    assert sorted(placed) == sorted({*catalogue.tables(EXPERIMENTS), *catalogue.FIGURES})


def test_the_first_page_is_the_paper_in_its_order(pages, visit):
    page = visit(pages["report"], viewport={"width": 1366, "height": 768})
    titles = page.locator("section h3, figcaption b").all_inner_texts()
    assert [title.partition(".")[0] for title in titles] == ORDER
    assert top(page, "#conclusions") < top(page, "#index") < top(page, "#table-table1")
    assert top(page, "#figure-figure3a") == top(page, "#figure-figure3b")
    assert page.evaluate("document.documentElement.scrollHeight") < 13_000

    table = page.locator("#table-table1")
    assert "VSCC" in table.inner_text() and "Random labels" not in table.inner_text()
    table.locator("summary").click()
    assert "Random labels" in table.inner_text()


def test_every_link_leads_somewhere(pages):
    texts = {f"{name}.html": page.decode() for name, page in pages.items()}
    for name, text in texts.items():
        links = re.findall(r'href="([^"#]*)#?([^"]*)"', text)
        assert len(links) > 15
        for file, anchor in links:
            assert f'id="{anchor}"' in texts[file or name] if anchor else file in texts


def test_tables_1_to_4_fit_a_laptop_in_a_wide_font(pages, visit):
    page = visit(pages["report"], viewport={"width": 1366 - 17, "height": 768})  # less a scroll bar
    page.add_style_tag(content=WIDE_FONT)
    for number in range(1, 5):
        page.click(f"#table-table{number} summary")
        boxes = page.locator(f"#table-table{number} .scroll")
        assert boxes.evaluate_all("all => all.map(b => b.scrollWidth - b.clientWidth)") == [0, 0]


@pytest.mark.parametrize(("name", "table"), [("report", "table1"), ("beyond", "harder")])
def test_on_a_phone_the_names_of_the_rows_stay_in_view(pages, visit, name, table):
    page = visit(pages[name], viewport={"width": 375, "height": 700})
    page.add_style_tag(content=WIDE_FONT)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    box = page.locator(f"#table-{table} .scroll").first
    assert box.evaluate("box => { box.scrollLeft = 10000; return box.scrollLeft; }") > 100
    for selector, widest in (("th[scope=row]", 375 / 2), (".group span", 375)):
        place = box.locator(selector).first.bounding_box()
        assert 0 <= place["x"] < place["x"] + place["width"] <= widest
