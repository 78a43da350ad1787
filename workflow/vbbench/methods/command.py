"""A method in any language, run as a command. docs/extending.md has the protocol."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from vbbench.locations import WORKFLOW
from vbbench.methods.contract import Clustering
from vbvarsel.arrays import Floats

FLAGS = {"1": True, "true": True, "0": False, "false": False}


def fit(X: Floats, seed: int, *, command: Sequence[Any], **settings: Any) -> Clustering:
    n, p = X.shape
    with TemporaryDirectory(prefix="vbbench-") as folder:
        files = {name: Path(folder, f"{name}.csv") for name in ("data", "labels", "selected")}
        np.savetxt(files["data"], X, fmt="%.17g", delimiter=",")
        values = {**settings, **files, "seed": seed, "workflow": WORKFLOW, "python": sys.executable}
        run([fill(str(word), values) for word in command])
        labels = read_lines(files["labels"], n, "sample")
        flags = read_lines(files["selected"], p, "variable") if files["selected"].exists() else None
    if strays := [flag for flag in flags or [] if flag.lower() not in FLAGS]:
        raise ValueError(f"the selected file must hold 0 or 1 on each line, not {strays[0]!r}")
    selected = np.array([FLAGS[flag.lower()] for flag in flags or ["1"] * p])
    return Clustering(np.unique(labels, return_inverse=True)[1], selected)


def fill(word: str, values: dict[str, Any]) -> str:
    """Replace each known {name}, once: a value is never read as a placeholder or by a shell."""
    return re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)


def run(arguments: list[str]) -> None:
    # In a group of its own, so that the time limit also ends whatever the command started.
    with subprocess.Popen(
        arguments, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, process_group=0
    ) as process:
        try:
            errors = process.communicate()[1].decode(errors="replace")
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
    print(errors, end="")
    if process.returncode:
        raise RuntimeError(f"{arguments[0]} exited with {process.returncode}: {errors[-300:]}")


def read_lines(path: Path, count: int, unit: str) -> list[str]:
    if not path.exists():
        raise ValueError(f"the command wrote no {path.stem} file")
    lines = [line.strip() for line in path.read_text("utf-8-sig").splitlines() if line.strip()]
    if len(lines) != count:
        raise ValueError(
            f"the {path.stem} file has {len(lines)} lines, not one per {unit} ({count})"
        )
    return lines
