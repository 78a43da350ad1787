"""Blocks with annotations along both edges, long tables of layers, and rows that end early."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.io.tables import as_text, as_workbook
from tests.io.test_exports import IDS, NAMES, VALUES, assert_right
from vbvarsel.analysis import cluster_anndata
from vbvarsel.io import InputError, read_annotations, read_matrix
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.transforms import judge_scale
from vbvarsel.study.journal import Journal

pytestmark = pytest.mark.usefixtures("cases")
BY_VARIABLE = list(zip(NAMES, VALUES.tolist(), strict=True))
BY_SAMPLE = list(zip(IDS, VALUES.T.tolist(), strict=True))
EDGED = {
    "notame": [
        ["", "", "Injection_order", *range(1, 7)],
        ["", "", "Sample_ID", *IDS],
        ["", "", "Response", "SD", "PD", "", "SD", "PD", "CR"],
        ["Feature_ID", "Mass", "RetentionTime", *(f"run{k}" for k in range(6))],
        *([name, 99.5, 1.5, *row] for name, row in BY_VARIABLE),
    ],
    "Metabolon with a title and numbered groups": [
        ["Raw area counts", "", "CLIENT_IDENTIFIER", *"uvwxyz"],
        ["", "", "SAMPLE_NAME", *IDS],
        ["", "", "BOX", *[7] * 6],
        ["COMP_ID", "BIOCHEMICAL", "Group   HMDB", 1, 1, 1, 2, 2, 2],
        *([500 + i, name, "", *row] for i, (name, row) in enumerate(BY_VARIABLE)),
    ],
    "Biocrates with flags": [
        ["#MetIDQ Concentration [ng/ml]"],
        ["Plate Bar Code", "Sample Identification", "Well Position"]
        + [cell for name in NAMES for cell in (name, f"{name} Status")],
        ["", "", "Class", *["aminoacids", ""] * 40],
        ["", "", "LOD (calc.) 1/2", *[0.5, ""] * 40],
        *(["1-2", s, 70, *(c for x in row for c in (x, "< LOD"))] for s, row in BY_SAMPLE),
    ],
    "labels above the ids": [
        ["Results of the project"],
        ["Sample id", "High lactate", *NAMES],
        ["Unit", "", *["mmol/l"] * 40],
        ["success %", "", *[100] * 40],
        *([sample, 0, *row] for sample, row in BY_SAMPLE),
    ],
    "names above the header": [
        ["", "Excel column name", *NAMES],
        ["", "Unit", *["mmol/l"] * 40],
        ["Sample id", "Notes", *[""] * 40],
        *([sample, "", *row] for sample, row in BY_SAMPLE),
    ],
}


@pytest.mark.parametrize(
    ("file", "shape", "corner"),
    [
        ("metabolon_corner.xlsx", (8, 10), ("LAB-001", "compound a", 394861)),
        ("biocrates_rows.xlsx", (8, 6), ("880010", "C0", 59.94)),
        ("otu_table.tsv", (8, 40), ("G1W3", "b0f87e6423b14a3fe995128d24a2cd4a", 5)),
        ("last_cell_left_off.txt", (8, 30), ("R1", "Q900X1", 32039071)),
    ],
)
def test_reading(file, shape, corner):
    matrix = read_matrix(file)
    assert matrix.data.shape == shape and not matrix.warnings
    assert (matrix.data.index[0], matrix.data.columns[0], matrix.data.iloc[0, 0]) == corner


def test_both_edges_become_annotations():
    matrix = read_matrix("metabolon_corner.xlsx")
    assert matrix.annotations.iloc[1].to_dict() == {"RUN_DAY": "1", "Diet": "rich", "Group": "rich"}
    assert matrix.variable_annotations.loc["compound b", "HMDB_ID"] == "HMDB90001"


@pytest.mark.parametrize("name", EDGED)
@pytest.mark.parametrize("save", [as_text, lambda rows: as_workbook({"s": rows})])
def test_the_block_is_found(read, name, save):
    matrix = read(save(EDGED[name]))
    assert_right(matrix)
    assert not matrix.warnings


def test_tables_that_only_look_indented(read):
    from_r = [["", "group", *NAMES], *([sample, "Tumor", *row] for sample, row in BY_SAMPLE)]
    assert_right(read(as_text(from_r), "rows"))
    rows = [["" if i < 3 else name, f"x{i}", *row] for i, (name, row) in enumerate(BY_VARIABLE)]
    assert read(as_text([["symbol", "description", *IDS], *rows])).data.shape == (6, 40)


def test_blanks_and_standards_are_pointed_out(read):
    text = "id,Sample Type,a,b\nx,Sample,1,2\ny,Blank,3,4\nz,Standard L2,5,6\n"
    matrix = read(text, "rows")
    assert "control ('y', 'z')" in matrix.warnings[0] and {"y", "z"} <= set(matrix.data.index)


def test_advice_is_given_only_if_it_cures_the_table(read):
    def refusal(*rows):
        with pytest.raises(InputError) as caught:
            read("\n".join(["id,a,b,c", "v,1,2,3", *rows, *(f"{s},4,5,6" for s in "wxyz")]))
        return str(caught.value)

    two = refusal("p,ND,1,2", "q,3,< LOD,4")
    assert "--missing ND --missing '< LOD'" in two and "--set-aside" not in two
    assert "--" not in refusal("diet,lean,rich,lean")
    assert "--" not in refusal("p,k,l,2", "q,m,1,n", "r,1,o,2")


@pytest.mark.parametrize(
    "rows",
    [
        "x,1,2,ok|y,3,4,ok|z,5,6",  # cut off
        "x,1,2,ok|y,3,ok|z,5,6|w,7,8,ok",  # a number is lost
        "x,1,2,|y,3,4|z,5,6,ok",  # other empty cells are written
    ],
)
def test_a_short_row_is_refused_unless_it_only_lacks_words(read, rows):
    with pytest.raises(InputError, match="the row has 3 cells"):
        read("id,a,b,note\n" + rows.replace("|", "\n"))


def test_a_sheet_whose_rows_end_early():
    Path("s.tsv").write_text("sample\tsex\tnote\na\tM\nb\tF\tmoved\nc\tF\nd\tM\n")
    table = read_annotations("s.tsv", "abcd").table.fillna("")
    assert table.to_dict("list") == {"sex": list("MFFM"), "note": ["", "moved", "", ""]}


def test_the_views_of_a_long_table_are_layers():
    study = prepare_study("long_with_views.tsv", StudyOptions(layer="protein:transform=log2"))
    shapes = {layer.name: layer.matrix.data.shape for layer in study.layers}
    assert shapes == {"rna": (12, 5), "protein": (12, 5)}
    assert study.data.loc["K01-T1", ["rna:TP53", "protein:TP53"]].tolist() == [8, np.log2(7102)]
    named = ["rna=long_with_views.tsv", "protein=long_with_views.tsv"]  # as the report has it
    assert prepare_study(named).matrix.data.equals(study.matrix.data)
    new = read_new_samples(study.preprocessing, "long_with_views.tsv", {}, Journal())
    assert new.data.equals(study.matrix.data)


def test_a_fragment_report_is_refused_by_name():
    with pytest.raises(InputError, match="fragment report"):
        read_matrix("fragment_report.tsv")


def test_deep_counts_are_counts():
    data = read_matrix("deep_counts.tsv").data
    assert data.shape == (8, 40) and judge_scale(data).transform == "log-counts"


def test_numbered_batches_of_an_anndata_are_categories():
    anndata = pytest.importorskip("anndata")
    table = pd.read_csv("numbered_batches.tsv", sep="\t", index_col=0)
    adata = anndata.AnnData(table.iloc[:, 2:], table[["batch"]])
    with pytest.warns(UserWarning, match="'batch' was taken as categories"):
        cluster_anndata(adata, adjust_for="batch")
    assert adjusted_rand_score(table["subtype"], adata.obs["vbvarsel"]) == 1


def test_a_flaw_in_the_first_row_does_not_make_it_the_header(tmp_path):
    lines = Path("otu_table.tsv").read_text().splitlines()
    name, _, rest = lines[2].split("\t", 2)
    (file := tmp_path / "otu.tsv").write_text(
        "\n".join([*lines[:2], f"{name}\tabout 5\t{rest}", *lines[3:]])
    )
    with pytest.raises(InputError, match="'about 5' is not a number"):
        read_matrix(file)
