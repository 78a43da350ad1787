"""Tables about the samples."""

import pytest

from tests.io.tables import as_workbook
from tests.io.test_layouts import GEO, tabs
from vbvarsel.io import InputError, find_column, read_annotations


@pytest.fixture
def match(tmp_path):
    def match(content, samples):
        (path := tmp_path / "about").write_bytes(
            content if type(content) is bytes else content.encode()
        )
        return read_annotations(path, samples)

    return match


def cells(found, column):
    return found.table[column].fillna("?").tolist()


def test_the_sheet_that_lists_the_samples_is_read(match):
    book = {"notes": [["Read me"]], "sites": [["code", "site"], ["A1", "x"]]}
    book["clinical"] = [
        ["", "patient", "OS.time"],
        [1, "TCGA-A1-0001", 30],
        [2, "TCGA-A1-0002", "#N/A"],
    ]
    found = match(as_workbook(book), ["TCGA.A1.0002.01A", "TCGA-A1-0001-01", "TCGA-A1-0001-11"])
    assert cells(found, "OS.time") == ["?", "30", "30"] and "'clinical'" in found.notes[0]
    assert "normal tissue: 'TCGA-A1-0001-11'" in found.warnings[0]


def test_rows_that_disagree_lose_only_that_column(match):
    found = match("id,a,b\nx,1,2\nx,1,3\ny,4,[Not Evaluated]\n", "xy")
    assert (cells(found, "a"), cells(found, "b")) == (["1", "4"], ["?", "?"])
    assert found.conflicts == {"b": ["x"]}


def test_samples_named_after_their_raw_files(match):
    ids = ["D:\\runs\\A1.raw", "[2] A2.raw.PG.Quantity", "A3.mzML Peak area", "bam/A4.sorted.bam"]
    assert cells(match("id,n\nA1,1\nA2,2\nA3,3\nA4,4\n", ids), "n") == list("1234")


def test_samples_named_after_their_quantity(match):
    ids = ["LFQ intensity R1", "R2 MaxLFQ Intensity"]
    assert cells(match("id,n\nR1,1\nR2,2\n", ids), "n") == list("12")


def test_samples_may_be_in_the_header(match):
    assert cells(match("id,x,y,z\ntype,A,B,C\n", "zyx"), "type") == list("CBA")


def test_a_geo_series_without_values_still_describes_its_samples(match):
    series = '!Sample_geo_accession|"GSM1"|"GSM2"\n' + GEO.replace("10|1|2\n20|3|4\n", "")
    for ids in (["GSM2", "GSM1"], ["second", "first"]):
        assert cells(match(tabs(series), ids), "subtype") == ["Her2", "Basal"]


def test_cls_goes_by_position(match):
    assert cells(match("3 2 1\n#ALL AML\n1 0 1\n", "xyz"), "label") == ["AML", "ALL", "AML"]
    with pytest.raises(InputError, match=r"CLS.*there are 2 samples"):
        match("3 2 1\n# ALL AML\n1 0 1\n", "xy")


def test_a_column_is_found_in_any_case_unless_that_is_ambiguous():
    assert find_column(["OS.time", "OS"], "os_time") == "OS.time"
    assert find_column(["Type", "TYPE"], "TYPE") == "TYPE"
    assert find_column(["Type", "TYPE"], "type") is None
