"""Print a subcommand's messages, and turn what goes wrong into one message and an exit code."""

import logging
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from vbvarsel.cli.arguments import DONE, FAILED

log = logging.getLogger("vbvarsel")


def execute(run: Callable[..., int], **arguments: Any) -> int:
    try:
        return run(**arguments)
    except ValueError as error:
        from vbvarsel.io import InputError  # imports pandas, for which `run` should not wait

        if not isinstance(error, InputError):
            raise
        return fail(str(error))
    except MemoryError:
        return fail("there is not enough memory. --top-variable makes the fit smaller.")
    except BrokenPipeError:  # as in `vbvarsel predict ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    except OSError as error:
        where = error.filename or arguments.get("output", "the output")
        return fail(f"{where}: {error.strerror or error}. No results were written.")


def fail(message: str, code: int = FAILED) -> int:
    print(f"vbvarsel: error: {message}", file=sys.stderr)
    return code


class _Printer(logging.Handler):
    def __init__(self, notes: TextIO) -> None:
        super().__init__()
        self.notes = notes
        self.verdict: logging.LogRecord | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "is_verdict", False):
            self.verdict = record
        else:
            self.show(record)

    def show(self, record: logging.LogRecord) -> None:
        is_warning = record.levelno >= logging.WARNING
        stream = sys.stderr if is_warning else self.notes
        encoding = stream.encoding or "utf-8"
        # Neither a name that the console cannot show nor a closed pipe should cost a fit.
        text = record.getMessage().encode(encoding, "backslashreplace").decode(encoding)
        with suppress(BrokenPipeError):
            print(f"Warning: {text}" if is_warning else text, file=stream, flush=True)


@contextmanager
def messages_to(stream: TextIO) -> Iterator[None]:
    printer, level = _Printer(stream), log.level
    log.addHandler(printer)
    log.setLevel(logging.INFO)
    try:
        yield
        if printer.verdict is not None:
            printer.show(printer.verdict)
    finally:
        log.removeHandler(printer)
        log.setLevel(level)


def for_shell(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
