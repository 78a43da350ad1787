import shutil

import numpy as np
import pytest

from tests.vbbench.runs import compile_on_a4, rows, run
from vbbench.claims.published import published_cells
from vbbench.figures import simulations
from vbbench.files import read_json
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable, write_table

HOSTILE = r"=cmd() 50% a_b $x$ <i> | \input{secret} [x](y) β #&~^"


@pytest.fixture
def written(tmp_path):
    cells = [{"Data": HOSTILE, "ARI": "-0.01 [-0.02, 0]"}, {"Data": "[1]", "ARI": "-0.5"}]
    write_table(PrintedTable(HOSTILE, HOSTILE, ["Data", "ARI"], cells), tmp_path / "t.tsv")
    return tmp_path


def test_text_stays_text(written):
    assert rows(written / "t.tsv") == [
        {"Data": f"'{HOSTILE}", "ARI": "'-0.01 [-0.02, 0]"},
        {"Data": "[1]", "ARI": "-0.5"},
    ]
    assert r"\$x\$ \<i\> \| \\input{secret} [x\](y)" in (written / "t.md").read_text()
    assert r"\input{secret}" not in (written / "t.tex").read_text()


@pytest.mark.parametrize("name", ["t.tex", "paper.tex"])
def test_latex_compiles_alone_and_inside_a_paper(written, require, name):
    require(shutil.which("pdflatex"), "needs pdflatex")
    (written / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}"
        r"\input{t}\input{t}\typeout{STILL HERE}\end{document}"
    )
    output = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name], cwd=written)
    assert "(1 page" in output
    assert ("STILL HERE" in output) == (name == "paper.tex")


def test_a_long_or_wide_table_is_continued_and_loses_no_cell(tmp_path, require):
    require(shutil.which("pdflatex"), "needs pdflatex")
    columns = {
        "long": ["Data", "Method", "ARI", "ARI (paper)", "Seconds"],
        "wide": ["Cohort", *(f"ConsensusClusterPlus{i}" for i in range(12))],
    }
    for name, names in columns.items():
        cells = [{c: f"{i}.{j}x [0.01, 0.99]" for j, c in enumerate(names)} for i in range(70)]
        write_table(
            PrintedTable("Table 2. Title", "Notes.", names, cells), tmp_path / f"{name}.tsv"
        )
        text = (tmp_path / f"{name}.tex").read_text()
        assert all(f"{i}.{j}x " in text for i in range(70) for j in range(len(names)))
        assert r"\caption{Title (the paper's Table 2)}" in text and "continued" in text
    compile_on_a4([tmp_path / f"{name}.tex" for name in columns], tmp_path)


def test_schedules_with_more_replicates_get_no_more_dots(tmp_path):
    plain, *annealed = (
        cell
        for cell in published_cells()
        if (cell.experiment, cell.method) == ("tableS2", "vbvarsel")
    )
    aris = {plain: [0.0] * 4 + [1.0] * 36} | dict.fromkeys(annealed, [0.5] * 4)
    results = RunResults(tmp_path, {})
    cells = {cell: [{"status": "ok", "ari": str(ari)} for ari in aris[cell]] for cell in aris}
    results.cells = lambda experiment: cells
    results.dataset = lambda cell: {"description": ""}
    results.run = lambda cell: {"settings": {}}
    drawing = simulations.replicates_figure("annealing", results)
    panel = drawing.figure.axes[0]
    assert [len(dots.get_offsets()) for dots in panel.collections] == [4] * len(aris)
    median, mean = (np.mean(line.get_xdata()) for line in panel.lines[:2])
    assert (median, mean) == (1, 0.9) and "first 4" in drawing.caption


def test_a_file_from_a_later_format_is_refused(tmp_path):
    (tmp_path / "fits.json").write_text('{"format_version": 99}')
    with pytest.raises(ValueError, match="format version 99"):
        read_json(tmp_path / "fits.json")
