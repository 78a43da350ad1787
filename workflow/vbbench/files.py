"""Writing files so that a reader never meets half of one, versioned JSON, and YAML."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Json = dict[str, Any]
FORMAT_VERSION = 1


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
