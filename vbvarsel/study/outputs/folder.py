"""Put a set of files in a folder: all of them or none, even if the process is killed meanwhile.

New files are first written to a hidden folder. The moves that put them in place are listed there
before they start, so that whoever next locks the folder can undo those of a run that died.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from vbvarsel import __version__
from vbvarsel._compat.study import EARLIER_TABLES
from vbvarsel.io import InputError
from vbvarsel.io.errors import listed
from vbvarsel.study.fit.model_file import opened
from vbvarsel.study.journal import log

RECORD, FORMAT, FORMAT_VERSION = "vbvarsel-files.json", "vbvarsel-files", 1

SCRATCH, LOCK, MOVES = ".vbvarsel-writing", ".vbvarsel.lock", "moves.json"
EARLIER_SCRATCH = ".vbvarsel-????????/new"  # of releases up to 1.2.0


def write_record(folder: Path) -> None:
    """List every file of a folder that holds nothing but new results."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "sha256": {path.relative_to(folder).as_posix(): checksum(path) for path in files},
    }
    (folder / RECORD).write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")


def written_files(folder: Path) -> list[str]:
    """The files that the study there wrote, even if they have been changed since."""
    recorded = _recorded(folder)
    return list(_recognised(folder) if recorded is None else recorded)


def own_files(folder: Path) -> list[str]:
    """The files that the study there wrote, and that have not been changed since."""
    if (recorded := _recorded(folder)) is None:
        return list(_recognised(folder))
    return [RECORD, *(n for n, then in recorded.items() if then and checksum(folder / n) == then)]


def _recorded(folder: Path) -> dict[str, str] | None:
    record = _json_of(folder / RECORD, FORMAT)
    if record and record.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{folder / RECORD} has format version {record.get('format_version')!r}, and this "
            f"vbvarsel reads up to version {FORMAT_VERSION}. Install a newer vbvarsel."
        )
    if not isinstance(files := record.get("sha256"), dict):
        return None
    return {name: digest for name, digest in files.items() if is_inside(name)}


def _recognised(folder: Path) -> Iterator[str]:
    """In a folder without a record, the files whose content shows that vbvarsel wrote them."""
    if not (summary := _json_of(folder / "summary.json", "vbvarsel-summary")):
        return
    yield "summary.json"
    for table, (key, header) in EARLIER_TABLES.items():
        first_line = _content(folder / f"{table}.tsv").partition(b"\n")[0].rstrip(b"\r")
        columns = first_line.decode(errors="replace").replace("\t", " ")
        if summary.get(key) and re.fullmatch(f"{header}( name)?", columns):
            yield f"{table}.tsv"
    figures: set[str] = set()
    for kind, version in (("model", 3), ("study", 1)):
        with suppress(InputError), opened(folder / f"{kind}.npz", kind, version) as (found, _):
            figures.update(Path(name).name for name in found.get("figures", ()))
            yield f"{kind}.npz"
    page = _content(folder / "report.html").decode(errors="replace")
    if re.search(r"<footer>(Written by|By) vbvarsel-workflow ", page):
        yield "report.html"
        for name in re.findall(r'" data-figure="(\w+)">', page):
            figures.update((f"{name}.png", f"{name}.pdf"))
    for name in sorted(figures):
        if b"Matplotlib" in _content(folder / "figures" / name):  # else an editor has saved it
            yield f"figures/{name}"


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return b"" if path.is_symlink() else path.read_bytes()
    return b""


def _json_of(path: Path, format: str) -> dict[str, Any]:
    """Empty unless the file is in that format."""
    with suppress(ValueError):
        content = json.loads(_content(path))
        if isinstance(content, dict) and content.get("format") == format:
            return content
    return {}


def checksum(path: Path) -> str | None:
    """None for anything but a plain file that can be read."""
    if path.is_symlink() or not path.is_file():
        return None
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def is_inside(name: str) -> bool:
    """A list of files may come with someone else's folder, and must not reach outside it."""
    return not Path(name).anchor and ".." not in Path(name).parts


def check_destination(
    folder: Path, names: Collection[str], inputs: Collection[Path], *, overwrite: bool
) -> None:
    """Refuse now what would otherwise fail after the fit."""
    nearest = _nearest_existing(folder)
    if not nearest.is_dir():
        raise InputError(f"{nearest} is not a folder, so results cannot go there.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{nearest}: there is no permission to write here.")
    present = [folder / name for name in names if os.path.lexists(folder / name)]
    for path in present:
        if path.is_dir() or any(path.resolve() == source.resolve() for source in inputs):
            what = "a folder" if path.is_dir() else "an input"
            raise InputError(f"{path} is {what}, and a result would replace it. Choose another -o.")
    if present and not overwrite:
        raise InputError(
            f"{folder} already holds {listed(path.name for path in present)}. "
            "Choose another place, or add --overwrite."
        )


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock the folder, creating it if need be, and undo any run that was interrupted there."""
    made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder.resolve() / LOCK, is_singleton=True)
    if lock.is_locked:  # by a caller
        yield
        return
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.info(f"Waiting for another run that is writing to {folder}.")
        lock.acquire()
    try:
        if (folder / SCRATCH).is_dir():
            was_replacing = (folder / SCRATCH / MOVES).exists()
            _undo(folder)
            log.warning(
                f"A run was interrupted while it wrote to {folder}. Its temporary files have been "
                f"deleted{', and the earlier files put back' * was_replacing}."
            )
        yield
    finally:
        with suppress(OSError):  # Windows deletes it only on release
            (folder / LOCK).unlink()
        lock.release()
        with suppress(OSError):  # they stay if they hold anything
            for path in made:
                path.rmdir()


@contextmanager
def settled(folder: Path) -> Iterator[None]:
    """For reading: wait for a run that is writing there, and undo one that was interrupted."""
    if not (folder / SCRATCH).is_dir():
        yield
    elif os.access(folder, os.W_OK):
        with locked(folder):
            yield
    elif (folder / SCRATCH / MOVES).exists():
        raise InputError(
            f"A run has not finished replacing the files in {folder}, and there is no permission "
            "to repair that. Use a copy of the whole folder, with its hidden files."
        )
    else:
        yield


@contextmanager
def staged(folder: Path, names: Collection[str]) -> Iterator[Path]:
    """A temporary folder to write to. At the end, its files replace all `names` in `folder`."""
    with locked(folder):
        _tell_of_earlier_scratch(folder)
        new = folder / SCRATCH / "new"
        try:
            new.mkdir(parents=True)
            yield new
            _replace(folder, names)
        finally:
            _undo(folder)


def _replace(folder: Path, names: Collection[str]) -> None:
    scratch = folder / SCRATCH
    new, old = scratch / "new", scratch / "old"
    removed = [name for name in names if os.path.lexists(folder / name)]
    files = sorted(path for path in new.rglob("*") if path.is_file())
    added = {path.relative_to(new).as_posix(): checksum(path) for path in files}
    check_destination(folder, added.keys() - set(names), (), overwrite=False)
    (scratch / "draft").write_text(json.dumps({"removed": removed, "added": added}))
    (scratch / "draft").replace(scratch / MOVES)
    for name in removed:
        _move(folder / name, old / name)
    for name in added:
        _move(new / name, folder / name)
    (scratch / MOVES).unlink()  # from here on, the new files stay


def _undo(folder: Path) -> None:
    """Reverse the moves that are still listed, and delete the hidden folder."""
    scratch = folder / SCRATCH
    new, old = scratch / "new", scratch / "old"
    if (scratch / MOVES).exists():
        moves = json.loads((scratch / MOVES).read_bytes())
        for name in filter(is_inside, moves["added"]):
            if not (new / name).exists() and checksum(folder / name) == moves["added"][name]:
                _move(folder / name, new / name)
        waiting = [n for n in moves["removed"] if is_inside(n) and os.path.lexists(old / n)]
        if taken := [name for name in waiting if os.path.lexists(folder / name)]:
            raise InputError(
                f"A run was interrupted while it wrote to {folder}, and the earlier files are in "
                f"{old}. They cannot be put back until you move {listed(taken)} out of {folder}."
            )
        for name in waiting:
            _move(old / name, folder / name)
        (scratch / MOVES).unlink()
    if scratch.exists():
        shutil.rmtree(scratch)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _tell_of_earlier_scratch(folder: Path) -> None:
    """Warn of hidden folders left by earlier releases, which cannot be undone automatically."""
    for place in (folder, folder.absolute().parent):
        for new in sorted(place.glob(EARLIER_SCRATCH)):
            log.warning(
                f"An interrupted run of an earlier vbvarsel left the hidden folder {new.parent}, "
                "which may hold patient data. Take what you need from it, and delete it."
            )


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
