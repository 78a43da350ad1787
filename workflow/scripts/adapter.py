"""Set up a job: import our packages, open its log, and exit if Snakemake is killed."""

import atexit
import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from vbbench.locations import use_our_engine

# Most jobs are mainly imports, whose objects the collector would scan again and again, and at exit.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
use_our_engine()


def is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    with suppress(OSError):  # a process that was killed lingers until its parent collects it
        return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2][:1] != b"Z"
    return True


def end_with(parent: int, snakemake: int) -> None:
    """A killed Snakemake cannot stop its jobs, so each watches for that itself.

    Up to version 5.0, bash stays between the two, so Snakemake need not be the parent.
    """
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())  # they are the main thread's
    while os.getppid() == parent and (snakemake == parent or is_running(snakemake)):
        time.sleep(0.5)
    os._exit(1)


def snakemakes_pid() -> int:
    """The Snakefile leaves it in the environment. A container may hide that process."""
    pid = int(os.environ.get("VBBENCH_SNAKEMAKE_PID", os.getppid()))
    return pid if is_running(pid) else os.getppid()


threading.Thread(target=end_with, args=[os.getppid(), snakemakes_pid()], daemon=True).start()


@contextmanager
def job(*, show_progress: bool = False) -> Iterator[Any]:
    """Snakemake's description of the job. Output goes to the log, and an error's cause to both."""
    snakemake = sys.modules["__main__"].snakemake
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(sys.stderr if show_progress else log):
                yield snakemake
        except Exception as error:
            traceback.print_exc(file=log)
            sys.exit(f"\nError in rule {snakemake.rule}: {error}\n")
