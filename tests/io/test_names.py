"""Orientation, ids and annotations."""

import datetime

import pytest

from tests.io.tables import as_text, as_workbook
from vbvarsel.io import InputError, InputWarning, read_matrix


def table(corner, rows, columns):
    body = [[name, *(i + j / 4 for j in range(len(columns)))] for i, name in enumerate(rows)]
    return as_text([[corner, *columns], *body], "\t")


BARCODES = ["TCGA-A1-A0SD-01", "TCGA.A1.A0SE.01"]


@pytest.mark.parametrize(
    ("corner", "rows", "columns", "samples_in", "reason"),
    [
        ("", "abc", "xy", "rows", "assumed"),
        ("", "ab", [f"s{j}" for j in range(50)], "rows", "assumed"),
        ("Gene Symbol", "abc", "xy", "columns", "Gene Symbol"),
        ("patient_id", "abc", "xy", "rows", "patient_id"),
        ("sample", "abc", BARCODES, "columns", "TCGA"),
        ("sample", ["TP53", "EGFR", "MYC", "x"], "ab", "columns", "EGFR"),
        ("", ["ENSG00000141510", "ENSG00000146648"], "ab", "columns", "ENSG"),
        ("", "ab", ["1007_s_at", "1053_at"], "rows", "1007_s_at"),
        ("", BARCODES, "abc", "rows", "TCGA"),
    ],
)
def test_orientation_follows_the_evidence(read, corner, rows, columns, samples_in, reason):
    matrix = read(table(corner, rows, columns))
    assert matrix.samples_in == samples_in
    assert list(matrix.data.index) == list(rows if samples_in == "rows" else columns)
    assert reason in matrix.describe()[1]


def test_the_option_overrides_the_evidence(read):
    matrix = read(table("Hugo_Symbol", "abc", BARCODES), "rows")
    assert list(matrix.data.index) == list("abc")


def test_conflicting_evidence_is_a_warning(read):
    matrix = read(table("", BARCODES, ["GSM1", "GSM2"]))
    assert matrix.samples_in == "rows"
    assert "--samples-in" in matrix.warnings[0]


def test_ids_stay_text(read):
    ids = ["007", "7", "1e3", "NA", "true", "#4"]
    assert list(read(table("id", ids, "ab")).data.index) == ids
    assert list(read(table("id", "ab", ["01", "1", "NA"])).data) == ["01", "1", "NA"]


def test_numbers_can_be_names(read):
    assert list(read(table("sample", "ab", ["100.5", "99.5"])).data) == ["100.5", "99.5"]
    assert list(read("0,1,2\n0.5,1.5,2.5\n3.5,4.5,5.5\n").data) == ["0", "1", "2"]


def test_a_table_without_ids_loses_no_column(read):
    data = read("a,b\n0.5,1\n1.5,2\n").data
    assert data.to_dict() == {"a": {"1": 0.5, "2": 1.5}, "b": {"1": 1, "2": 2}}


@pytest.mark.parametrize("text", ["0.5 1.5\n2.5 3.5\n", "s1,0.5,1.5\ns2,2.5,3.5\n"])
def test_a_table_without_a_header_loses_no_row(read, text):
    matrix = read(text)
    assert matrix.data.to_numpy().tolist() == [[0.5, 1.5], [2.5, 3.5]]
    assert "no header" in matrix.warnings[0]


def test_whole_numbers_in_the_first_column_are_never_decided_silently(read):
    assert "taken for ids" in read("case_ref,a\n12,0.5\n31,1.5\n").warnings[0]
    assert "taken for a measurement" in read("a,b\n31,5\n12,7\n").warnings[0]


@pytest.mark.parametrize("cells", [("12%", "7%"), ("<5", "<5")])
def test_a_column_of_near_numbers_is_set_aside_with_a_warning(read, cells):
    matrix = read("id,a,b\nx,{},1\ny,{},2\n".format(*cells))
    assert list(matrix.data) == ["b"] and "'a'" in matrix.warnings[0]


def test_annotations_are_set_aside_as_text_and_listed(read):
    text = "id,site,SetID,a,dose,flag,b\nx,lung,01,1,5,TRUE,2\ny,NA,02,3,6,FALSE,4\n"
    matrix = read(text, set_aside=["dose"])
    assert list(matrix.data) == ["a", "b"]
    assert matrix.annotations.loc["y"].tolist() == ["NA", "02", "6", "FALSE"]
    assert "'site', 'SetID', 'dose', 'flag'" in " ".join(matrix.describe())


def test_rows_can_describe_samples_in_columns(read):
    text = "gene,x,y\nsubtype,A,B\ng1,1,2\ng2,3,4\ndose,5,6.5\n"
    matrix = read(text, set_aside="dose")
    assert list(matrix.data) == ["g1", "g2"]
    assert matrix.annotations.to_dict("list") == {"subtype": ["A", "B"], "dose": ["5", "6.5"]}


def test_totals_are_left_out_with_a_warning(read):
    matrix = read(table("gene", ["a", "__no_feature", "b", "Total"], "xy"))
    assert list(matrix.data) == ["a", "b"]
    assert "'__no_feature', 'Total'" in matrix.warnings[0]


def test_repeated_variables_are_kept_apart_with_a_warning(tmp_path):
    (path := tmp_path / "t.tsv").write_text(table("sample_id", "xy", ["a", "a", "a (2)"]))
    with pytest.warns(InputWarning, match="repeated"):
        data = read_matrix(path).data
    assert data.loc["x"].to_dict() == {"a": 0, "a (3)": 0.25, "a (2)": 0.5}


def test_repeated_samples_are_an_error(read):
    with pytest.raises(InputError, match=r"line 4.*'x'.*line 2"):
        read(table("id", "xyx", "ab"))
    with pytest.raises(InputError, match=r"column 3.*'x'.*column 2"):
        read(table("gene", "ab", "xx"))


def test_genes_that_excel_made_dates_are_kept_and_flagged(read):
    march = datetime.datetime(2020, 3, 1)
    matrix = read(as_workbook({"s": [["gene", "x"], [march, 1], [march, 2], ["TP53", 3]]}))
    assert list(matrix.data) == ["2020-03-01", "2020-03-01 (2)", "TP53"]
    assert "Excel" in matrix.warnings[0]


def test_an_id_shown_with_zeros_in_a_workbook_keeps_them(read):
    def pad(book):
        book["s"]["A2"].number_format = "000"

    assert list(read(as_workbook({"s": [["id", "a"], [7, 1]]}, pad)).data.index) == ["007"]
