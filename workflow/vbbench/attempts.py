"""Run one fit and record its outcome, in this process or in a separate one."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from vbbench.files import Json
from vbbench.locations import WORKFLOW
from vbbench.methods import from_file
from vbbench.methods.command import temporary_process_group
from vbbench.methods.contract import Clustering
from vbvarsel._helpers.arrays import Floats

Method = Callable[..., Clustering]
START = """import sys; sys.path.insert(0, sys.argv[1])
from vbbench.locations import use_our_engine; use_our_engine()
from vbbench.attempts import serve; serve(int(sys.argv[2]))"""
LOADING_SECONDS = 30  # at least, for a method's imports
GRACE_SECONDS = 2  # for a fit to notice its time limit itself
NO_MEMORY = "it may have run out of memory: on a cluster, set the method's mem_mb"


class TimedOut(BaseException):
    """Not an Exception, so that a method's own error handling cannot swallow it."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise TimedOut

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def method_of(job: Json) -> Method:
    given = {key: job[key] for key in ("command", "file") if job.get(key)}
    return partial(import_module(job["module"]).fit, **given)


def timed_out(limit: float) -> Json:
    return {"status": "timed out", "reason": f"passed its time limit of {limit:g} s"}


def failed(error: BaseException) -> Json:
    traceback.print_exception(error)
    return {"status": "failed", "reason": " ".join(f"{type(error).__name__}: {error}".split())}


def attempt(fit: Method, X: Floats, seed: int, settings: Json, limit: float) -> Json:
    """The record of one fit, which may have finished, failed or timed out."""
    try:
        with time_limit(limit), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            start = time.perf_counter()
            result = fit(X, seed, **settings)
            seconds = time.perf_counter() - start
        if (np.shape(result.labels), np.shape(result.selected)) != (X.shape[:1], X.shape[1:]):
            raise ValueError("the method must give a label per sample and a flag per variable")
        diagnostics = json.loads(json.dumps(result.diagnostics))
    except TimedOut:
        return timed_out(limit)
    except MemoryError as error:
        # Not a result: the job must fail, so that a retry gets more memory.
        raise MemoryError(
            f"out of memory on {X.shape[0]:,} x {X.shape[1]:,} values ({error!r}). On a cluster, "
            "use --retries, which doubles the memory each time, or set the method's mem_mb. To "
            "continue without this method, set its enabled to false."
        ) from error
    except Exception as error:
        return failed(error)
    return {
        "status": "ok",
        "seconds": seconds,
        "labels": np.asarray(result.labels).tolist(),
        "selected": np.flatnonzero(result.selected).tolist(),
        "diagnostics": diagnostics,
        "warnings": sorted({str(warning.message) for warning in caught}),
    }


class Worker:
    """Runs fits in a separate process, so that a crash or a hang costs only one fit.

    The process starts when it is first needed, and again after it has died.
    """

    def __init__(self, job: Json) -> None:
        self.job, self.started = job, ExitStack()
        self.process: subprocess.Popen[bytes] | None = None
        self.given_up: Json | None = None

    def attempt(self, X: Floats, seed: int, settings: Json, limit: float) -> Json:
        if not (self.given_up or self.process):
            self.start()
            loaded = self.ask(self.job, max(limit, LOADING_SECONDS))
            if loaded["status"] != "ok":
                self.given_up = loaded | {"reason": f"on loading, {loaded['reason']}"}
                self.stop()
        if self.given_up:
            return self.given_up
        record = self.ask((X, seed, settings, limit), limit)
        if record["status"] == "timed out":  # each further replicate would take as long
            self.given_up = record | {"reason": f"{record['reason']}, and was not tried again"}
        return self.given_up or record

    def start(self) -> None:
        self.pipe, theirs = Pipe()
        self.started.enter_context(self.pipe)
        with theirs, ExitStack() as group:
            # -P: the user's files in the working folder must not hide a library.
            words = [sys.executable, "-P", "-u", "-c", START, str(WORKFLOW), str(theirs.fileno())]
            self.process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=sys.stdout,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs.fileno()],
                process_group=group.enter_context(temporary_process_group()),
            )
            self.started.callback(self.process.wait)
            self.started.enter_context(group.pop_all())

    def ask(self, question: Any, limit: float) -> Json:
        assert self.process is not None
        try:
            self.pipe.send(question)
            record: Json = timed_out(limit)
            if self.pipe.poll(limit + GRACE_SECONDS):
                return dict(self.pipe.recv())
        except (EOFError, OSError):
            record = {"status": "failed", "reason": how_it_ended(self.process.wait())}
        self.stop()
        return record

    def stop(self) -> None:
        self.started.close()
        self.process = None

    def start_afresh(self) -> None:
        """Before the next data set or setting, forget any time-out and reset the peak memory."""
        self.given_up = None
        if self.process and not self.job.get("command"):
            with suppress(OSError):  # Linux can forget the peak, which saves the imports' time
                Path(f"/proc/{self.process.pid}/clear_refs").write_text("5")
                return
        self.stop()


def how_it_ended(code: int) -> str:
    if code >= 0:
        return f"ended its process, with exit code {code}"
    cause = signal.strsignal(-code)
    return f"was killed; {NO_MEMORY}" if code == -signal.SIGKILL else f"crashed ({cause})"


def peak_megabytes() -> float:
    """The largest resident size of this process, or of a command that it ran."""
    unit = 1 if sys.platform == "darwin" else 1024
    own, commands = (
        resource.getrusage(who).ru_maxrss * unit
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    status = Path("/proc/self/status")  # on Linux, getrusage starts at the parent's peak
    if status.is_file() and (found := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        own = int(found[1]) * 1024
    return round(max(own, commands) / 1e6, 1)


def serve(descriptor: int) -> None:
    """In the worker process: load the method, then run each fit that is sent."""
    os.set_inheritable(descriptor, False)
    pipe = Connection(descriptor)
    job = pipe.recv()
    try:
        fit = method_of(job)
        if job["file"]:
            from_file.load(job["file"])  # so that its imports do not count in a fit's time
    except Exception as error:
        pipe.send(failed(error))
        return
    pipe.send({"status": "ok"})
    while True:
        try:
            record = attempt(fit, *pipe.recv())
        except MemoryError:
            record = {"status": "failed", "reason": f"could not go on; {NO_MEMORY}"}
        pipe.send(record | {"peak_mb": peak_megabytes()} if record["status"] == "ok" else record)
