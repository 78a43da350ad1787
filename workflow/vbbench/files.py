"""Reading and writing JSON, YAML and TSV. A file is renamed into place only once it is complete."""

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vbvarsel._helpers.text import rows_as_tsv, unguarded

Json = dict[str, Any]
FORMAT_VERSION = 1
NEGATIVE = re.compile(r"-\d+(\.\d+)?(e[-+]?\d+)?")


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """A temporary path, with the same suffix, that takes the place of `path` on success."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def to_json(content: Json, version: int = FORMAT_VERSION) -> str:
    return json.dumps({"format_version": version, **content}, separators=(",", ":"))


def from_json(text: str | bytes, origin: str | Path, newest: int = FORMAT_VERSION) -> Json:
    content: Json = json.loads(text)
    if content.get("format_version") not in range(1, newest + 1):
        raise ValueError(
            f"{origin} has format version {content.get('format_version')}, and this release "
            f"reads up to version {newest}. Use a newer release."
        )
    return content


def write_json(path: str | Path, content: Json) -> None:
    write_text(path, to_json(content))


def read_json(path: str | Path) -> Json:
    return from_json(Path(path).read_bytes(), path)


def read_yaml(path: Path) -> Any:
    import yaml  # a method's own conda environment need not have it

    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def as_json(value: Any) -> Any:
    """A copy with lists for tuples and text for keys."""
    return json.loads(json.dumps(value, default=str))


def number_or_text(value: Any) -> Any:
    """Turn "-0.5" into a number, so that it is not escaped as a spreadsheet formula."""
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
