"""Rows of named cells as tab-separated files, without the cost of importing pandas."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from vbbench.files import write_text
from vbvarsel._helpers.text import rows_as_tsv, unguarded

NEGATIVE = re.compile(r"-\d+(\.\d+)?(e[-+]?\d+)?")


def number_or_text(value: Any) -> Any:
    """A negative number that was printed or read back is a number still, and no formula."""
    return float(value) if isinstance(value, str) and NEGATIVE.fullmatch(value) else value


def write_tsv(path: str | Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    cells = ([number_or_text(row.get(column, "")) for column in columns] for row in rows)
    write_text(path, rows_as_tsv(columns, cells))


def read_tsv(path: str | Path) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [
            {column: unguarded(text) for column, text in row.items()}
            for row in csv.DictReader(file, delimiter="\t", restval="")
        ]
