"""Fits in a process of their own, which may crash or hang, and whose memory is the method's."""

import os
import re
import resource
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from vbbench.attempts import attempt, failed, method_of, timed_out
from vbbench.files import Json
from vbbench.locations import WORKFLOW
from vbbench.methods import from_file
from vbbench.methods.command import doomed_group
from vbvarsel._helpers.arrays import Floats

START = """import sys; sys.path.insert(0, sys.argv[1])
from vbbench.locations import use_our_engine; use_our_engine()
from vbbench.worker import serve; serve(int(sys.argv[2]))"""
LOADING_SECONDS = 30  # at least, for a method's imports
GRACE_SECONDS = 2  # for a fit to notice its time limit itself
NO_MEMORY = "it may have run out of memory: on a cluster, set the method's mem_mb"


class Worker:
    """Starts the process when it is needed, and again after it has died."""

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
                process_group=group.enter_context(doomed_group()),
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
        """Give the next data set or setting a new chance, and a peak of memory of its own."""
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
    """The other end: load the method, then fit whatever comes."""
    os.set_inheritable(descriptor, False)
    pipe = Connection(descriptor)
    job = pipe.recv()
    try:
        fit = method_of(job)
        if job["file"]:
            from_file.load(job["file"])  # its imports are no part of a fit's time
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
