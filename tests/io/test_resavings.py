"""A file as people really save it reads as the clean one does."""

import bz2
import gzip
import lzma

import numpy as np
import pandas as pd
import pytest

from tests.io.tables import CELLS, as_text, as_workbook, as_zip, assert_clean
from vbvarsel.io import InputError
from vbvarsel.io import cells as values

CSV = as_text()
SPACED = [[cell if cell != "" else "NA" for cell in row] for row in CELLS]
TITLED = [["Expression, 2024", "", "", "", ""], [""] * 5, *CELLS]
PADDED = [["", *row[:3], "", *row[3:], "", ""] for row in [[""] * 5, *CELLS, [""] * 5]]


def decimal_comma(cell):
    return str(cell).replace(".", ",")


RESAVINGS = {
    "clean": CSV,
    "tabs": as_text(delimiter="\t"),
    "bars": as_text(delimiter="|"),
    "spaces": as_text(SPACED, " "),
    "aligned": as_text(SPACED, " ", cell=lambda cell: f"{cell:>10}"),
    "semicolons": as_text(delimiter=";"),
    "decimal commas": as_text(delimiter=";", cell=decimal_comma),
    "decimal commas and tabs": as_text(delimiter="\t", cell=decimal_comma),
    "decimal commas and spaces": as_text(SPACED, " ", cell=decimal_comma),
    "quoted decimal commas": as_text(cell=lambda cell: f'"{decimal_comma(cell)}"'),
    "thousands": CSV.replace("12345.75", '"12,345.75"'),
    "German thousands": as_text(delimiter=";", cell=decimal_comma).replace("12345", "12.345"),
    "French thousands": as_text(delimiter=";", cell=decimal_comma).replace("12345", "12\u202f345"),
    "typeset minus": CSV.replace("-2", "−2"),
    "delimiter hint": "sep=;\n" + as_text(delimiter=";"),
    "CRLF": as_text(end="\r\n"),
    "CR": as_text(end="\r"),
    "no final newline": CSV.rstrip(),
    "all quoted": as_text(cell=lambda cell: f'"{cell}"'),
    "text guard": CSV.replace("007", '="007"'),
    "stray spaces": as_text(cell=lambda cell: f" {cell}\u00a0 "),
    "trailing delimiter": as_text(end=",\n"),
    "trailing delimiter in rows only": as_text(CELLS[:1]) + as_text(CELLS[1:], end=",\n"),
    "trailing delimiter in header only": as_text(CELLS[:1], end=",\n") + as_text(CELLS[1:]),
    "title": "Table S1\n\n" + CSV,
    "title with commas": "Table S1, all tumours, 2024, final\n" + CSV,
    "padded title": as_text(TITLED, "\t"),
    "title as wide as the table": "a,b,c,d,e\n" + CSV,
    "block of details": "Study,ABC\nDate,2024-01-01\nn,3\n\n" + CSV + "\n",
    "padded block of details": "Study,ABC,,,\nn,3,,,\n,,,,\n" + CSV,
    "footnote": CSV + "\nSource: our laboratory\n",
    "comments": '# made by a "script\n# a,b\n' + CSV + "# end\n",
    "commented header": "#" + CSV,
    "units": as_text([CELLS[0], ["", "", "ng", "ng", "cm"], *CELLS[1:]]),
    "empty rows and columns": as_text(PADDED),
    "blank lines": as_text(end="\n\n"),
    "row numbers": as_text([[i - 1 if i else "", *row] for i, row in enumerate(CELLS)]),
    "ids last": as_text([[*row[1:], row[0]] for row in CELLS]),
    "R": as_text([CELLS[0][1:], *SPACED[1:]], " ", cell=lambda c: f'"{c}"' if c != str(c) else c),
    **{
        encoding: CSV.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{
        f"missing as {word}": CSV.replace(",,", f",{word},")
        for word in ("NA", "NaN", "n/a", "#N/A", "NULL", "None", ".", "-", " NA ")
    },
    "gzip": gzip.compress(CSV.encode()),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": as_zip({"x/t.csv": CSV, "x/README.txt": "words " * 99, "__MACOSX/x/._t.csv": "?" * 99}),
    "xlsx": as_workbook({"data": CELLS}),
    "xlsx with a title": as_workbook({"data": TITLED}),
    "xlsx with margins": as_workbook({"data": PADDED}),
    "xlsx of text": as_workbook({"data": [list(map(str, row)) for row in CELLS]}),
    "xlsx with notes": as_workbook({"notes": [["Read me", "first"]], "data": CELLS, "empty": []}),
    "zipped xlsx": as_zip({"t.xlsx": as_workbook({"data": CELLS})}),
}


@pytest.mark.parametrize("name", RESAVINGS)
def test_resaving_gives_the_clean_result(read, name):
    assert_clean(read(RESAVINGS[name]))


def test_a_guessed_code_page_is_shown_and_can_be_overridden(read):
    content = "id,żółć,b\nx,1,2\n".encode("cp1250")
    assert "--encoding" in read(content).warnings[0]
    assert list(read(content, encoding="cp1250").data) == ["żółć", "b"]


def test_a_cyrillic_code_page_is_detected(read):
    names = ["глюкоза крови", "холестерин общий", "гемоглобин"]
    assert list(read(f"id;{';'.join(names)}\nx;1;2;3\n".encode("cp1251")).data) == names


@pytest.mark.parametrize(("mark", "other"), [(",", "."), (".", ",")])
def test_an_unclear_mark_needs_the_option(read, mark, other):
    text = f"id\ta\tb\nx\t1{mark}175\t936\n"
    with pytest.raises(InputError, match=r"line 2, column 2.*--decimal"):
        read(text)
    assert read(text, decimal=mark).data.loc["x", "a"] == 1.175
    assert read(text, decimal=other).data.loc["x", "a"] == 1175


def test_quoted_cells_may_hold_delimiters_quotes_and_line_ends(read):
    matrix = read('id,"a, ""b""",5" tube\n"x\ny",1,2\nz,3,4\n')
    assert matrix.data.to_dict("split") == {
        "index": ["x y", "z"],
        "columns": ['a, "b"', '5" tube'],
        "data": [[1, 2], [3, 4]],
    }


def test_blocks_join_up_and_errors_in_later_blocks_keep_their_line(read, monkeypatch):
    monkeypatch.setattr(values, "BLOCK_CELLS", 1)
    monkeypatch.setattr(values, "MIN_BLOCK_ROWS", 7)
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=list("abc"))
    assert np.array_equal(read(frame.to_csv()).data, frame)
    with pytest.raises(InputError, match="line 27, column 3"):
        read(frame.to_csv().replace(str(frame.b[25]), "oops"))


def test_large_tables_are_right_to_rounding(read, monkeypatch):
    monkeypatch.setattr(values, "EXACT_CELLS", 0)
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=list("abc"))
    np.testing.assert_allclose(read(frame.to_csv()).data, frame, rtol=1e-12)
