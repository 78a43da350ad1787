"""The cells of an Excel workbook, as the text that a CSV of it would hold."""

import datetime
import warnings
from contextlib import closing
from typing import IO, Any

from vbvarsel.io.cells import is_number
from vbvarsel.io.errors import InputError, quoted
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.limits import check_shape
from vbvarsel.io.request import Request


def read_workbook(stream: IO[bytes], request: Request) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl reports styles that it does not know
            return _read(stream, request)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in openpyxl, zipfile or the XML parser
        raise request.error(f"the workbook is damaged, or not a workbook ({error}).") from None


def _open(stream: IO[bytes], *, values: bool) -> "closing[Any]":
    from openpyxl import load_workbook  # slow to import

    return closing(load_workbook(stream, read_only=True, data_only=values))


def _read(stream: IO[bytes], request: Request) -> Grid:
    with _open(stream, values=True) as book:
        wanted = [sheet for sheet in book.worksheets if sheet.title == request.part]
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        sheets = {sheet.title: _sheet_rows(sheet) for sheet in wanted or visible}
    sizes = {title: _size(rows) for title, (rows, _) in sheets.items() if rows}
    if not sizes:
        raise request.error("the workbook is empty.")
    title = request.choose_part(sizes, "sheet")
    rows, has_valueless_cells = sheets[title]
    request.source += f" (sheet {quoted(title)})"
    if has_valueless_cells:
        _refuse_uncalculated(stream, title, request)
    width = max(row.width for row in rows)
    check_shape(request, len(rows), width)
    return Grid([Row(row.line, row.text + "\t" * (width - row.width)) for row in rows], "Excel")


def _sheet_rows(sheet: Any) -> tuple[list[Row], bool]:
    sheet.reset_dimensions()  # the stated size is often wrong
    rows, has_valueless_cells = [], False
    for line, cells in enumerate(sheet.iter_rows(), start=1):
        has_valueless_cells |= any(c.value is None and hasattr(c, "row") for c in cells)
        if text := Row.of(line, map(_text, cells)).text.rstrip():
            rows.append(Row(line, text))
    return rows, has_valueless_cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if type(value) is int and set(cell.number_format) == {"0"}:  # 7 shown as 007
        return str(value).zfill(len(cell.number_format))
    return str(value)


def _size(rows: list[Row]) -> int:
    """About how many numbers a sheet holds."""
    probe = spread(rows, 20)
    return sum(is_number(cell) for row in probe for cell in row.cells()) * len(rows) // len(probe)


def _refuse_uncalculated(stream: IO[bytes], title: str, request: Request) -> None:
    """A formula that was never calculated would otherwise pass for a missing value."""
    with _open(stream, values=True) as values, _open(stream, values=False) as formulas:
        sheets = values[title], formulas[title]
        for sheet in sheets:
            sheet.reset_dimensions()
        for rows in zip(*(sheet.iter_rows() for sheet in sheets), strict=True):
            for value, formula in zip(*rows, strict=True):
                if formula.data_type == "f" and value.value is None and value.data_type == "n":
                    raise request.error(
                        f"row {formula.row}, column {formula.column}: the formula has no stored "
                        "result. Open the workbook in a spreadsheet program and save it again."
                    )
