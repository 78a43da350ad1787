"""Put a set of files in a folder, all of them or none. Other files there are left alone."""

import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from vbvarsel.io import InputError
from vbvarsel.io.errors import listed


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
def staged(folder: Path, names: Collection[str]) -> Iterator[Path]:
    """A place to write. What it holds at the end takes the place of all `names` in `folder`."""
    scratch = Path(tempfile.mkdtemp(prefix=".vbvarsel-", dir=_nearest_existing(folder)))
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir()
        yield new
        if folder.exists():
            old.mkdir()
            earlier = [(folder / n, old / n) for n in names if os.path.lexists(folder / n)]
            written = [path for path in new.rglob("*") if path.is_file()]
            _move_all([*earlier, *((path, folder / path.relative_to(new)) for path in written)])
            shutil.rmtree(old)
        else:
            folder.parent.mkdir(parents=True, exist_ok=True)
            new.rename(folder)
    finally:
        if not any(not path.is_dir() for path in old.rglob("*")):  # else these are the only copies
            shutil.rmtree(scratch)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
