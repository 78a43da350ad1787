"""R's own files, written by r/make.R, and old Excel."""

import datetime
import io
from pathlib import Path

import numpy as np
import pytest
import xlwt

from tests.io.tables import CELLS, assert_clean
from vbvarsel.io import InputError, read_annotations, read_matrix

R = Path(__file__).parent / "r"
COUNTS = np.array([*range(1, 12), np.nan]).reshape(3, 4)
BIOCONDUCTOR = ["eset.rds", "experiment.rds", "ranged.rds", "edger.rds"]
PLAIN = ["matrix.rds", "ascii.rds", "sparse.rds", "frame.rds", "tibble.rds", "list.RData"]


@pytest.mark.parametrize("name", PLAIN + BIOCONDUCTOR)
def test_every_kind_of_object_gives_the_matrix(name):
    data = read_matrix(R / name).data
    np.testing.assert_array_equal(data, COUNTS)
    assert (list(data.index), list(data)) == (list("abc"), ["TP53", "EGFR", "MYC", "Größe"])


@pytest.mark.parametrize("name", BIOCONDUCTOR)
def test_annotations_come_along(name):
    matrix = read_matrix(R / name)
    assert matrix.annotations.to_dict("list") == {
        "subtype": ["x", "", "y"],
        "age": ["50", "61.5", "70"],
    }
    assert matrix.variable_annotations["band"].tolist() == ["17p", "7p", "8q", ""]


@pytest.mark.parametrize("name", ["list.RData", "frame.rds"])
def test_a_factor_is_an_annotation(name):
    assert read_matrix(R / name).annotations["subtype"].tolist() == ["x", "", "y"]


def test_part_chooses_an_assay_or_an_object():
    assert "'twice'" in read_matrix(R / "ranged.rds").notes[0]
    np.testing.assert_array_equal(read_matrix(R / "ranged.rds", part="twice").data, 2 * COUNTS)
    with pytest.raises(InputError, match=r"'counts', 'samples'.*--part"):
        read_matrix(R / "two.RData")
    assert read_matrix(R / "two.RData", part="counts").data.shape == (3, 4)
    assert read_matrix(R / "list.RData", part="study$x").data.shape == (3, 4)


@pytest.mark.parametrize("name", ["two.RData", "eset.rds", "ranged.rds"])
def test_an_r_file_can_hold_the_labels(name):
    assert read_annotations(R / name, ["c", "a"]).table["subtype"].tolist() == ["y", "x"]


def test_an_r_file_without_a_table_or_cut_off(read):
    with pytest.raises(InputError, match="no matrix or data frame"):
        read_matrix(R / "letters.rds")
    with pytest.raises(InputError, match="cut off"):
        read((R / "ascii.rds").read_bytes()[:150])


def as_xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            is_date = isinstance(cell, datetime.date)
            sheet.write(i, j, cell, xlwt.easyxf(num_format_str="D-MMM" if is_date else "General"))
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_old_excel(read):
    assert_clean(read(as_xls(CELLS)))
    genes = read(as_xls([["gene", "x"], [datetime.date(2020, 3, 1), 1], [7157, 2]]))
    assert list(genes.data) == ["2020-03-01", "7157"]


def test_public_r_and_xls_files(public_file):
    expression_set = read_matrix(public_file("nki_subset.rda"))
    assert expression_set.data.shape == (319, 500) and "grade" in expression_set.annotations
    assert read_matrix(public_file("BRCA_data.rda"), part="miRNA").data.shape == (348, 423)
    assert read_matrix(public_file("Data_Cortex_Nuclear.xls")).data.shape == (1080, 77)


def test_what_r_stores_in_a_short_form():
    matrix = read_matrix(Path(__file__).parent / "r/compact.rds", set_aside="code")
    assert list(matrix.data) == ["100000", "7", "8", "9"]
    assert matrix.data.fillna(-1).to_numpy().tolist() == [[4, 3, 2, 1], [5e9, -1, 1, 2]]
    assert matrix.variable_annotations["code"].tolist() == ["0.3", "", "1e+05", "1"]
