"""What cannot be read with confidence is refused, with its place and cause."""

import gzip
import sys

import pytest

from tests.io.tables import CELLS, as_text, as_workbook, as_zip
from vbvarsel.io import InputError, read_matrix
from vbvarsel.io import request as limits

GOOD = "id,a,b\nx,1,2\ny,3,4\nz,5,6\n"
REFUSALS = {
    "word": (GOOD.replace("4", "high"), r"line 3, column 3 \('b'\): 'high' is not a number"),
    "word after a title": ("Title\n\n" + GOOD.replace("4", "<0.1"), "line 5, column 3"),
    "word in the first row": (GOOD.replace("1", "high"), "line 2, column 2"),
    "word and no ids": ("a,b\n0.5,1\nlow,2\n1.5,3\n", "line 3, column 1"),
    "word after a margin": (
        as_text([[""] * 2 + r for r in CELLS]).replace("8.5", "?!"),
        "column 6",
    ),
    "underscore": (GOOD.replace("4", "1_0"), "'1_0' is not a number"),
    "mixed marks": ("id;a;b\nx;1.5;2.5\ny;3,5;4.5\n", "line 3, column 2.*decimal mark"),
    "repeated header": (GOOD + "id,a,b\nw,7,8\n", "line 5, column 2"),
    "second header": (GOOD.replace("x,1,2", "unit,mg,kg"), "line 2, column 2"),
    "infinity": (GOOD.replace("4", "-Inf"), "line 3, column 3.*infinite"),
    "overflow": (GOOD.replace("4", "1e999"), "line 3, column 3.*infinite"),
    "short row": (GOOD.replace("3,4", "3"), "line 3, column 3: the row has 2 cells"),
    "long row": (GOOD.replace("3,4", "3,4,5"), "line 3, column 4: the row has 4 cells"),
    "long first row": (GOOD.replace("1,2", "1,2,3"), "line 2, column 4"),
    "short header": ("id,a\nx,1.5,2,3,4,5\ny,3,4,5,6,7\n", "line 2, column 3"),
    "every row long": ("id,a,b\nx,1,5,2\ny,3,5,4\n", "line 2, column 4"),
    "long header": (GOOD.replace("b", "b,c"), "line 2, column 4"),
    "shifted names": (GOOD.replace("id,a,b", "a,b,"), "column 3 has values but no name"),
    "cut-off row": (GOOD[:-3], "line 4, column 3.*cut off"),
    "open quote": (GOOD.replace("y", '"y'), "line 3: a quotation mark"),
    "two stray quotes": (GOOD.replace("x", '"x').replace("z", '"z'), "line 2: a quotation mark"),
    "no id": (GOOD.replace("y", ""), "line 3: the sample has no id"),
    "empty": ("", "empty"),
    "blank": (" \n\n,,\n", "empty"),
    "header only": ("id,a,b\n", "line 1: there are no rows"),
    "no numbers": ("id,a\nx,low\ny,high\n", "line 2: no column holds numbers"),
    "binary": (GOOD.encode() + bytes(9), "line 5 holds binary data"),
    "stray byte": ("id,Größe,µ\nx,1,2\n".encode() + b"\xe9,3,4\n", "line 3 is not valid utf-8"),
    "cut-off UTF-16": (GOOD.encode("utf-16")[:-1], "line 4.*cut off"),
    "cut-off gzip": (gzip.compress(GOOD.encode())[:-9], "cut off"),
    "cut-off xlsx": (as_workbook({"s": CELLS})[:-99], "cut off"),
    "old Excel": (b"\xd0\xcf\x11\xe0" + bytes(99), "Save it as .xlsx"),
    "web page": ("<!DOCTYPE html><html>404</html>", "download"),
    "empty workbook": (as_workbook({"s": []}), "empty"),
    "error cell": (as_workbook({"s": [*CELLS, ["P4", "A", "#DIV/0!"]]}), "row 5, column 3"),
    "formula": (as_workbook({"s": [*CELLS, ["P4", "A", "=1+1"]]}), "row 5, column 3: the formula"),
    "two sheets": (as_workbook({"raw": CELLS, "log": CELLS}), "'raw', 'log'.*--part"),
    "two members": (as_zip({"a.csv": GOOD, "b.csv": GOOD}), "'a.csv', 'b.csv'.*--part"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusal_names_the_file_and_the_cause_in_one_line(read, name):
    content, message = REFUSALS[name]
    with pytest.raises(InputError, match=rf"table\.csv.*{message}") as caught:
        read(content)
    assert "\n" not in str(caught.value)


def test_a_file_that_ends_on_a_delimiter_may_be_cut_off(read):
    assert "cut off" in read(GOOD[:-2]).warnings[0]
    assert not read(GOOD[:-2] + "\n", "rows").warnings


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_matrix(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_matrix(tmp_path)


@pytest.mark.parametrize("option", ["samples_in", "part", "quantity", "decimal", "encoding"])
def test_an_option_that_cannot_apply_is_not_ignored(read, option):
    with pytest.raises(InputError, match="'nonsense'"):
        read(GOOD, **{option: "nonsense"})


def test_part_chooses_a_sheet_or_member(read):
    other = [["id", "c"], ["x", 9]]
    assert list(read(as_workbook({"a": CELLS, "b": other}), part="b").data) == ["c"]
    assert list(read(as_zip({"a": GOOD, "b": as_text(other)}), part="b").data) == ["c"]


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: as_zip({"t.csv": content})])
@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "FREE_EXPANSION_BYTES"])
def test_an_archive_that_unpacks_too_far(read, monkeypatch, pack, limit):
    monkeypatch.setattr(limits, limit, 2**20)
    with pytest.raises(InputError, match=r"unpacks.*limit"):
        read(pack(b"0" * 2**22))


def test_a_matrix_too_large_for_memory(read, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 100)
    with pytest.raises(InputError, match="3 x 3 matrix needs about"):
        read(GOOD)
    with pytest.raises(InputError, match="reading it needs about"):
        read(GOOD * 2)


@pytest.mark.parametrize(
    ("start", "module", "extra"),
    [(b"PAR1\x15", "pyarrow.parquet", "parquet"), (b"\x89HDF\r\n", "anndata.io", "h5ad")],
)
def test_a_missing_library_names_its_extra(read, monkeypatch, start, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf'pip install "\.\[{extra}\]"'):
        read(start)
