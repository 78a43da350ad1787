"""The cells of an Excel workbook, as the text that a CSV of it would hold."""

import datetime
import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import IO, Any

from vbvarsel.io.cells import is_number
from vbvarsel.io.errors import quoted
from vbvarsel.io.formats.frames import library_errors
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.header import padded
from vbvarsel.io.request import Request, check_shape

# A sheet's title, and a function that reads its rows and says if a cell has no stored value.
Sheets = dict[str, Callable[[], tuple[list[Row], bool]]]


def read_workbook(stream: IO[bytes], kind: str, request: Request) -> Grid:
    """The sheet that was asked for, or else the one with by far the most numbers."""
    with _sheets(stream, kind, request) as readers:
        sheets = {title: read() for title, read in readers.items()}
        sizes = {title: _count_numbers(rows) for title, (rows, _) in sheets.items() if rows}
        if not sizes:
            raise request.error("the workbook is empty.")
        title = request.choose_part(sizes, "sheet")
        rows, has_valueless_cells = sheets[title]
        request.source += f" (sheet {quoted(title)})"
        if has_valueless_cells:
            _refuse_uncalculated(stream, title, request)
    return _grid(rows, request)


def each_sheet(stream: IO[bytes], kind: str, request: Request) -> Iterator[tuple[str, Grid]]:
    with _sheets(stream, kind, request) as readers:
        for title, read in readers.items():
            if rows := read()[0]:
                yield title, _grid(rows, request)


def _grid(rows: list[Row], request: Request) -> Grid:
    width = max(row.width for row in rows)
    check_shape(request, len(rows), width)
    return Grid(padded(rows, width), "Excel")


@contextmanager
def _sheets(stream: IO[bytes], kind: str, request: Request) -> Iterator[Sheets]:
    """The sheet that was asked for, or else the visible ones."""
    advice = "Save it as .xlsx or CSV, without a password."
    with library_errors(request, "an Excel workbook", advice), ExitStack() as stack:
        if kind == "xls":
            import xlrd

            old = xlrd.open_workbook(file_contents=stream.read(), logfile=io.StringIO())
            found = [(s.name, not s.visibility, partial(_xls_rows, s)) for s in old.sheets()]
        else:
            book = stack.enter_context(_open(stream, values=True))
            found = [
                (s.title, s.sheet_state == "visible", partial(_xlsx_rows, s))
                for s in book.worksheets
            ]
        wanted: Sheets = {title: read for title, _, read in found if title == request.part}
        yield wanted or {title: read for title, is_visible, read in found if is_visible}


def _open(stream: IO[bytes], *, values: bool) -> "closing[Any]":
    from openpyxl import load_workbook  # slow to import

    return closing(load_workbook(stream, read_only=True, data_only=values))


def _xls_rows(sheet: Any) -> tuple[list[Row], bool]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            day = xlrd.xldate_as_datetime(cell.value, sheet.book.datemode)
            return str(day).removesuffix(" 00:00:00")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return str(cell.value).removesuffix(".0" if cell.ctype == xlrd.XL_CELL_NUMBER else "")

    texts = (Row.of(0, map(text, cells)).text.rstrip() for cells in sheet.get_rows())
    return [Row(line, text) for line, text in enumerate(texts, start=1) if text], False


def _xlsx_rows(sheet: Any) -> tuple[list[Row], bool]:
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


def _count_numbers(rows: list[Row]) -> int:
    """About how many numbers a sheet holds."""
    preview = spread(rows, 20)
    return (
        sum(is_number(cell) for row in preview for cell in row.cells()) * len(rows) // len(preview)
    )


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
