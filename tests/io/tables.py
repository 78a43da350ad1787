"""One small table, and ways to save it."""

import io
import zipfile

import numpy as np
import pandas as pd
from openpyxl import Workbook

CELLS = [
    ["id", "subtype", "TP53", "NA", "Größe"],
    ["007", "A", 1.5, -2.25, 3],
    ["Müller", "B", 4.125, "", 6e-05],
    ["P3", "A", 7.0, 8.5, 12345.75],
]
CLEAN = pd.DataFrame(
    [[1.5, -2.25, 3], [4.125, np.nan, 6e-05], [7.0, 8.5, 12345.75]],
    index=pd.Index(["007", "Müller", "P3"], name="sample"),
    columns=pd.Index(["TP53", "NA", "Größe"], name="variable"),
)


def as_text(cells=CELLS, delimiter=",", end="\n", cell=str):
    return "".join(delimiter.join(map(cell, row)) + end for row in cells)


def as_workbook(sheets, edit=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append([None if cell == "" else cell for cell in row])
    edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_zip(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def assert_clean(matrix):
    pd.testing.assert_frame_equal(matrix.data, CLEAN, check_exact=True)
    assert matrix.annotations.to_dict("list") == {"subtype": ["A", "B", "A"]}
