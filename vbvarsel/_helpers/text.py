"""Numbers and tables as text. Imports no pandas."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def p_equals(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"


def guarded(text: str) -> str:
    """With an apostrophe before text such as =1+1, which a spreadsheet would run as a formula."""
    is_formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and guarded(text[1:]) == text else text


def cell(value: Any) -> Any:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return "" if value != value else f"{value:.6g}"
    return value


def rows_as_tsv(columns: Sequence[Any], rows: Iterable[Iterable[Any]]) -> str:
    """None and NaN become empty cells, and other numbers keep six digits."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(map(cell, columns))
    writer.writerows(map(cell, row) for row in rows)
    return text.getvalue()


def as_tsv(table: "pd.DataFrame") -> str:
    """The table with its index."""
    table = table.reset_index(allow_duplicates=True)
    cells = table.astype(object).to_numpy(na_value=float("nan"))
    return rows_as_tsv(list(table.columns), cells.tolist())
