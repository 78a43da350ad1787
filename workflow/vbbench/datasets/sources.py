"""Get a source file from a mirror or the network, and verify its checksum.

Each source has a record beside its file, which says whether it is available, and if not, why.
"""

import hashlib
import shutil
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vbbench.files import Json, atomic, read_json, write_json

TOO_MANY_REQUESTS = 429
FIRST_PAUSE, MOST_REFUSALS = 5.0, 8


class Unavailable(Exception):
    """A source that is unavailable. The message says why, and how to supply it."""


class ChecksumError(Unavailable, ValueError):
    pass


def file_name(source: Json) -> str:
    """The name here and in a mirror. `file` renames one that is not unique, like sysdata.rda."""
    return str(source.get("file") or source["url"].rpartition("/")[2])


def verify(path: Path, checksum: str, shown_as: str | Path | None = None) -> None:
    kind, _, expected = checksum.partition(":")
    if kind == "git-blob":
        hasher = hashlib.sha1(b"blob %d\0" % path.stat().st_size, usedforsecurity=False)
    else:
        hasher = hashlib.sha256()
    with path.open("rb") as file:
        found = hashlib.file_digest(file, lambda: hasher).hexdigest()
    if found != expected:
        raise ChecksumError(
            f"{shown_as or path} has the wrong checksum: it is cut off, altered or another file. "
            f"Expected {kind} {expected}, found {found}. Replace or remove it, and run again."
        )


def mirrors(mirror: str | Sequence[str] | None) -> list[Path]:
    return [Path(f).expanduser() for f in ([mirror] if isinstance(mirror, str) else mirror or [])]


def in_mirror(name: str, mirror: str | Sequence[str] | None) -> Path | None:
    """The file of that name in a mirror folder, or else in a folder directly inside one."""
    for folder in mirrors(mirror):
        for candidate in (folder / name, *(inner / name for inner in sorted(folder.glob("*/")))):
            if candidate.is_file():
                return candidate
    return None


def pause_asked_for(response: Any, waited: float) -> float | None:
    """The seconds to wait before asking a busy server again, or None if it is not busy."""
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    header = response.headers.get("Retry-After")
    if response.status_code != TOO_MANY_REQUESTS and not header:
        return None
    try:
        return max(float(Retry().parse_retry_after(header or "")), 1.0)
    except InvalidHeader:  # no time is named, so the total wait doubles
        return max(waited, FIRST_PAUSE)


def download(
    source: Json, target: Path, timeout: float, retries: int, max_wait: float = 600
) -> None:
    import pooch  # slow to import, and the Snakefile imports this module
    from requests import HTTPError, RequestException

    def checked(url: str, partial: str, _: Any, waited: float = 0, refusals: int = 0) -> None:
        try:
            pooch.HTTPDownloader(progressbar=True, timeout=timeout)(url, partial, None)
        except HTTPError as error:
            assert error.response is not None
            if (pause := pause_asked_for(error.response, waited)) is None:
                raise
            busy = f"HTTP {error.response.status_code}: the server is busy"
            if waited + pause > max_wait or refusals == MOST_REFUSALS:
                raise Unavailable(f"its download failed ({busy}, so run again later)") from error
            print(f"{target.name}: {busy}. Waiting {pause:.0f} seconds.", file=sys.stderr)
            time.sleep(pause)
            return checked(url, partial, None, waited + pause, refusals + 1)
        return verify(Path(partial), source["checksum"], shown_as=url)

    store = pooch.create(
        path=target.parent,
        base_url="",
        registry={target.name: None},
        urls={target.name: source["url"]},
        retry_if_failed=retries,
    )
    try:
        store.fetch(target.name, downloader=checked)
    except RequestException as error:
        status = getattr(error.response, "status_code", None)
        cause = f"HTTP {status}" if status else type(error).__name__
        raise Unavailable(f"its download failed ({cause})") from error
    # Pooch's temporary file is private. A copy gets the usual mode, so colleagues can read it.
    with atomic(target) as partial:
        shutil.copyfile(target, partial)


def obtain(source: Json, target: Path, config: Json) -> None:
    if target.is_file():
        verify(target, source["checksum"])
    elif original := in_mirror(target.name, config["mirror"]):
        with atomic(target) as partial:
            shutil.copyfile(original, partial)
            verify(partial, source["checksum"], shown_as=original)
    elif config["offline"]:
        raise Unavailable("it is in no mirror and offline is set")
    else:
        download(source, target, **config["download"])


def fetch(source: Json, record: Path, config: Json, attempt: int) -> None:
    target = record.with_name(file_name(source))
    reason = None
    try:
        obtain(source, target, config)
    except ChecksumError as error:
        reason = str(error)
    except (Unavailable, OSError) as cause:
        reason = (
            f"{target.name} is missing: {cause}. To supply it, save {source['url']} "
            f"{'under that name ' * ('file' in source)}in a folder and run with --config "
            "mirror=FOLDER."
        )
    if reason and config["require_data"]:
        raise Unavailable(f"require_data is set, and {reason}")
    write_json(record, {**source, "reason": reason, "attempt": attempt, "stamp": stamp(target)})


def stamp(path: Path) -> list[int] | None:
    return [path.stat().st_size, path.stat().st_mtime_ns] if path.is_file() else None


def next_attempt(source: Json, record: Path, config: Json) -> int:
    """A number that rises when fetching again could change something, and so reruns the rule."""
    if not record.is_file():
        return 0
    last = read_json(record)
    name = file_name(source)
    again = last["stamp"] != stamp(record.with_name(name))
    if last["reason"]:
        hopeless = config["offline"] and not in_mirror(name, config["mirror"])
        again = again or config["require_data"] or not hopeless
    return int(last["attempt"]) + bool(again)


class Sources:
    """The fetched files, by source name."""

    def __init__(self, records: Sequence[str | Path]) -> None:
        self.records = {Path(record).stem: Path(record) for record in records}

    def record(self, name: str) -> Json:
        return read_json(self.records[name])

    def path(self, name: str) -> Path:
        record = self.record(name)
        if record["reason"]:
            raise Unavailable(record["reason"])
        path = self.records[name].with_name(file_name(record))
        verify(path, record["checksum"])
        return path
