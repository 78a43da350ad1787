"""What is checked and arranged when the workflow starts, before any job does."""

import os
import shlex
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from vbbench.datasets.sources import mirrors
from vbbench.files import Json


class StartError(Exception):
    pass


def check_system() -> None:
    if not hasattr(signal, "SIGALRM"):
        raise StartError(
            "The workflow runs on Linux and macOS, and on Windows only inside WSL: its time limits "
            "need the signal SIGALRM, which this system lacks. `vbvarsel fit` does not need it."
        )


def check_arguments(arguments: Sequence[str]) -> None:
    if sum(word.partition("=")[0] in ("--configfile", "--configfiles") for word in arguments) > 1:
        raise StartError(
            "--configfile is given more than once, and Snakemake reads only the last. List the "
            "files after one --configfile, as in: --configfile config/thorough.yaml mine.yaml"
        )


def let_jobs_watch_this_process() -> None:
    """scripts/adapter.py ends a job when the Snakemake that started it is killed."""
    os.environ["VBBENCH_SNAKEMAKE_PID"] = str(os.getpid())


def command_line() -> str:
    """As it was typed. `vbvarsel` leaves its own in the environment."""
    return os.environ.get("VBVARSEL_COMMAND") or shlex.join(["snakemake", *sys.argv[1:]])


def mirror_warnings(config: Json) -> list[str]:
    return [
        f"The mirror {folder} is not a folder, so no file will come from it. A relative path "
        f"starts at {Path.cwd()}."
        for folder in mirrors(config["mirror"])
        if not folder.is_dir()
    ]
