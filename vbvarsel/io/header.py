"""Find the header of a table, and check that the rows under it fit."""

from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode

from vbvarsel.io.cells import is_integer, is_number, is_word
from vbvarsel.io.errors import counted, quoted
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.request import Request, check_shape

PREVIEW_CELLS = 200  # of a row, enough to tell a header from values
MAX_PREAMBLE = 100  # rows


@dataclass(frozen=True)
class HeadedRows:
    """Rows of one width, their headings, and the titles that were skipped above those."""

    grid: Grid
    headings: list[str]
    titles: list[Row]


def find_header(grid: Grid, request: Request, *, numeric: bool = True) -> HeadedRows:
    """Skip titles and comments. A table that is not `numeric` is taken to have a header."""
    grid = without_footnotes(without_empty_margin(grid), request)
    content = [row for row in grid.rows if row.text[:1] != "#"]
    if not content:
        raise request.error("the file is empty." if not grid.rows else "there are only comments.")
    preview = spread(content[len(content) // 2 :], 200)  # below any titles
    width, used = mode(row.width for row in preview), mode(row.used_width for row in preview)
    start = _header_position(grid.rows, width, used, numeric)
    first, rest = grid.rows[start], grid.rows[start + 1 :]
    has_comments = len(content) < len(grid.rows)
    if has_comments and (comments := [row for row in rest if _is_comment_in_table(row, width)]):
        request.notes.append(
            f"Skipped {counted(len(comments), 'comment')} in the table, "
            f"from {grid.row_name(comments[0])}."
        )
        rest = [row for row in rest if not _is_comment_in_table(row, width)]
    if not rest:
        raise request.error(f"{grid.row_name(first)}: there are no rows under the header.")
    titles = [row for row in grid.rows[:start] if not _is_comment(row)]

    if numeric and _is_data(first, rest):
        if titles and titles[-1].used_width > 1:
            raise _ragged_row_error(grid, first, titles[-1].used_width, request)
        request.warnings.append(
            f"The first row ({grid.row_name(first)}) holds values, so the table was taken to have "
            "no header, and its columns were named V1, V2 and so on."
        )
        rest = [first, *rest]
        headings = [f"V{j + 1}" for j in range(max(row.used_width for row in spread(rest, 200)))]
        return HeadedRows(fit_rows(grid.with_rows(rest), len(headings), request), headings, [])

    if titles:
        request.notes.append(
            f"The header is at {grid.row_name(first)}. Skipped the text above it: "
            f"{quoted(' '.join(titles[0].text.split()))}."
        )
    headings = first.cells(first.used_width)
    if _is_comment(first):
        headings[0] = headings[0].lstrip("# ")
        if grid.delimiter == " " and first.width > width:
            del headings[0]
    longest = _greatest_width(rest)
    names_are_numbers = len(headings) > 1 and all(map(is_number, headings[1:]))
    if numeric and names_are_numbers and not is_id_heading(headings[0]):
        request.warnings.append(
            f"The numbers in {grid.row_name(first)} were read as the names of the columns. If they "
            "are values, add a header row above them."
        )
    # R writes no heading above the row names, so its header is one cell short.
    may_be_short = not is_id_heading(headings[0]) or is_integer(rest[0].cell(0))
    may_be_short |= is_word(rest[0].cell(1))
    if longest == len(headings) + 1 and first.width == width - 1 and may_be_short:
        request.notes.append(
            "The header is one cell short, as R writes it, so the first column holds the row names."
        )
        headings.insert(0, "")
    headings += [""] * (min(longest, first.width) - len(headings))
    return HeadedRows(fit_rows(grid.with_rows(rest), len(headings), request), headings, titles)


def _greatest_width(rows: list[Row]) -> int:
    longest = 0
    for row in rows:
        if row.text.count("\t") >= longest:  # or else the slower look at its end is not needed
            longest = max(longest, row.used_width)
    return longest


def fit_rows(grid: Grid, width: int, request: Request) -> Grid:
    """The rows at exactly this width. Only empty cells are cut, and only text columns padded."""
    check_shape(request, len(grid.rows), width)
    if {row.text.count("\t") for row in grid.rows} == {width - 1}:
        return grid
    if _ends_early(grid.rows, width):
        request.notes.append("Some rows end early. Their missing cells were read as empty.")
        grid = grid.with_rows(padded(grid.rows, width))
    rows = []
    for row in grid.rows:
        excess = row.width - width
        if excess < 0 or (excess and row.used_width > width):
            raise _ragged_row_error(grid, row, width, request)
        rows.append(Row(row.line, row.text.rsplit("\t", excess)[0]) if excess else row)
    return grid.with_rows(rows)


def padded(rows: list[Row], width: int) -> list[Row]:
    return [Row(row.line, row.text + "\t" * (width - row.width)) for row in rows]


def _ends_early(rows: list[Row], width: int) -> bool:
    """Whether the short rows lack only text at their end, and no value was lost or shifted."""
    short, full = [r for r in rows if r.width < width], [r for r in rows if r.width >= width]
    if not (short and full) or short == rows[-1:] or min(row.width for row in short) < 2:
        return False
    columns = list(zip(*(row.cells(width) for row in spread(full, 200)), strict=True))
    # A program that writes some empty last cells writes them all.
    if not all(columns[-1]):
        return False
    lacking = columns[min(row.width for row in short) :]
    if any(is_number(cell) for cells in lacking for cell in cells):
        return False
    numeric = [any(map(is_number, cells)) and not any(map(is_word, cells)) for cells in columns]
    return not any(numeric[row.width - 1] and is_word(row.cell(row.width - 1)) for row in short)


def _ragged_row_error(grid: Grid, row: Row, width: int, request: Request) -> ValueError:
    found = row.width if row.width < width else row.used_width
    advice = "Look for a stray or missing delimiter."
    if grid.delimiter:
        advice += f" The file was read as {grid.format}; if that is wrong, use --delimiter."
    if found < width and row is grid.rows[-1]:
        advice = "The file may be cut off."
    return request.error(
        f"{grid.place(row, min(found, width))}: the row has {counted(found, 'cell')}, but the "
        f"header has {width:,}. {advice}"
    )


def _is_comment(row: Row) -> bool:
    return row.text.startswith("#")


def _is_comment_in_table(row: Row, width: int) -> bool:
    """Below the header "#1" may be an id, so a comment must start with "# " or fill one cell.

    Perseus marks its rows about the columns with "#!{".
    """
    return row.text.startswith(("# ", "#!{")) or (_is_comment(row) and row.used_width == 1 < width)


def without_empty_margin(grid: Grid) -> Grid:
    """Drop empty columns on the left. A title may stand in them."""
    if any(row.cell(0) and row.used_width > 1 for row in grid.rows[-3:]):
        return grid
    rows = [row for row in grid.rows if "\t" in row.text.strip()]
    if not rows:
        return grid
    margin = min(row.text.count("\t", 0, len(row.text) - len(row.text.lstrip())) for row in rows)
    if not margin:
        return grid
    shifted = [
        Row(row.line, row.text.split("\t", margin)[-1]) if not any(row.cells(margin)) else row
        for row in grid.rows
    ]
    return replace(grid, rows=shifted, skipped_columns=margin)


def without_footnotes(grid: Grid, request: Request) -> Grid:
    """Drop sentences that stand under the table, after a blank line."""
    rows, end = grid.rows, len(grid.rows)
    while end and rows[end - 1].used_width == 1 and " " in rows[end - 1].cell(0):
        end -= 1
    if not 1 < end < len(rows) or rows[end].line == rows[end - 1].line + 1:
        return grid
    request.notes.append(f"Skipped the text under the table: {quoted(rows[end].cell(0))}.")
    return grid.with_rows(rows[:end])


def is_all_words(row: Row) -> bool:
    cells = [cell for cell in row.cells(PREVIEW_CELLS) if cell]
    return (
        len(cells) > 1
        and not any(map(is_number, cells))
        and 2 * sum(map(is_word, cells)) > len(cells)
    )


def _header_position(rows: list[Row], width: int, used: int, numeric: bool) -> int:
    # A block of narrower rows, such as the date and the operator, may end in a blank line.
    for position, (above, row) in enumerate(pairwise(rows[:MAX_PREAMBLE]), start=1):
        if above.used_width >= max(used, row.used_width) and not _is_comment(above):
            break
        is_full = row.width == width and row.used_width >= used and not _is_comment(row)
        if row.line > above.line + 1 and is_full and is_all_words(row):
            return position
    for position, (row, below) in enumerate(pairwise(rows)):
        cells = row.cells()
        filled = sum(map(bool, cells))
        names_below = is_all_words(below)
        if _is_comment(row):
            # "#gene  A  B" is a header if values follow it at once, even with a flaw among them.
            fits = used <= filled <= width + 1 and below.width == width and not _is_comment(below)
            names_ids = is_id_heading(cells[0]) and not (
                names_below or is_id_heading(below.cell(0))
            )
            if fits and (names_ids or _is_data(below, rows[position + 2 :], sure=True)):
                return position
            continue
        has_empty_corner = not cells[0] and filled == used - 1
        is_sparse = filled == 1 < used or 3 * filled <= used
        is_short_header = filled == row.width == width - 1 and bool(below.cell(0))
        misfits = below.width == width and not below.used_width <= row.used_width <= width
        if misfits and row.used_width > width:  # unless most rows leave off their last cells
            misfits = all(other.width != row.used_width for other in rows[position + 1 :])
        misfits &= numeric or not is_short_header  # in a table of words, any row looks like names
        misfits |= is_id_heading(below.cell(0) or "no heading") and not is_id_heading(cells[0])
        if names_below and (misfits or is_sparse) and not has_empty_corner:
            continue
        if is_sparse and not (has_empty_corner or is_short_header):
            continue
        return position
    return len(rows) - 1


def _is_data(row: Row, rest: list[Row], *, sure: bool = False) -> bool:
    """Whether a first row holds values. Numbers can be names too: probe ids, doses, masses."""
    corner, *cells = row.cells(PREVIEW_CELLS)
    below = rest[0].cells(PREVIEW_CELLS)[1:] if rest else []
    numbers = [cell for cell in cells if is_number(cell)]
    names_a_number = any(is_word(a) and is_number(b) for a, b in zip(cells, below, strict=False))
    if not numbers or names_a_number or is_id_heading(corner):
        return False
    if sure or len(set(numbers)) < len(numbers):
        return True
    if all(map(is_integer, numbers)):
        # Among counts, only 0, 1, 2, ... or a corner unlike the ids below marks a header.
        counts_below = all(is_integer(cell) for cell in below if is_number(cell))
        in_sequence = [corner, *cells] == [str(j) for j in range(len(cells) + 1)]
        like_an_id = bool(rest) and _id_style(corner) == _id_style(rest[0].cell(0))
        return counts_below and not in_sequence and like_an_id
    return True


def _id_style(name: str) -> tuple[bool, bool]:
    return any(map(str.isdigit, name)), name.isupper()
