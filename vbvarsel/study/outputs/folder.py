"""Put a set of files in a folder: all of them or none, even if the process is killed meanwhile.

New files are first written to a hidden folder. The moves that put them in place are listed there
before they start, so that whoever next locks the folder can undo those of a run that died.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from vbvarsel.io import InputError
from vbvarsel.io.errors import listed
from vbvarsel.study.journal import log

SCRATCH, LOCK, MOVES = ".vbvarsel-writing", ".vbvarsel.lock", "moves.json"
EARLIER_SCRATCH = ".vbvarsel-????????/new"  # of releases up to 1.2.0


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
    """The folder for this thread alone, cleared of any interrupted run. It is made if need be."""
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
    """A place to write. What it holds at the end takes the place of all `names` in `folder`."""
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
    """These have no list of moves, so only the user can tell which files to keep."""
    for place in (folder, folder.absolute().parent):
        for new in sorted(place.glob(EARLIER_SCRATCH)):
            log.warning(
                f"An interrupted run of an earlier vbvarsel left the hidden folder {new.parent}, "
                "which may hold patient data. Take what you need from it, and delete it."
            )


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
