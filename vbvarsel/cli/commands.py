"""Run `fit` and `predict`, and turn what goes wrong into one message and an exit code."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from vbvarsel.io import InputError
from vbvarsel.study import StudyOptions, run_study
from vbvarsel.study.folder import check_destination, staged
from vbvarsel.study.journal import log
from vbvarsel.study.outputs import as_tsv
from vbvarsel.study.predict import predict_file

DONE, FAILED, WRONG_ARGUMENTS = 0, 1, 2


def execute(command: str, **arguments: Any) -> int:
    try:
        return _fit(**arguments) if command == "fit" else _predict(**arguments)
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("there is not enough memory. --top-variable makes the fit smaller.")
    except BrokenPipeError:  # as in `vbvarsel predict ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    except OSError as error:
        where = error.filename or arguments.get("output", "the output")
        return _fail(f"{where}: {error.strerror or error}. No results were written.")


def _fail(message: str, code: int = FAILED) -> int:
    print(f"vbvarsel: error: {message}", file=sys.stderr)
    return code


def _fit(
    file: str, output: str, overwrite: bool = False, progress: bool = True, **settings: Any
) -> int:
    try:
        options = StudyOptions(**settings)
    except InputError as error:
        return _fail(str(error), WRONG_ARGUMENTS)
    with _messages_to(sys.stdout):
        run_study(file, output, options, overwrite=overwrite, progress=progress)
    return DONE


def _predict(
    model: str, file: str, output: str | None = None, overwrite: bool = False, **reading: Any
) -> int:
    target = None if output in (None, "-", "/dev/stdout") else Path(str(output))
    if target is not None:
        inputs = [Path(model), Path(model, "model.npz"), Path(file)]
        check_destination(target.parent, [target.name], inputs, overwrite=overwrite)
    with _messages_to(sys.stderr):
        table = as_tsv(predict_file(model, file, **reading))
        if target is None:
            if isinstance(sys.stdout, io.TextIOWrapper):  # a table is UTF-8 in any locale
                sys.stdout.reconfigure(encoding="utf-8")
            print(table, end="", flush=True)
            return DONE
        with staged(target.parent, [target.name]) as stage:
            (stage / target.name).write_text(table, encoding="utf-8", newline="")
        log.info(f"Wrote {target}.")
    return DONE


class _Printer(logging.Handler):
    def __init__(self, notes: TextIO) -> None:
        super().__init__()
        self.notes = notes

    def emit(self, record: logging.LogRecord) -> None:
        is_warning = record.levelno >= logging.WARNING
        stream = sys.stderr if is_warning else self.notes
        encoding = stream.encoding or "utf-8"
        # Neither a name that the console cannot show nor a closed pipe should cost a fit.
        text = record.getMessage().encode(encoding, "backslashreplace").decode(encoding)
        with suppress(BrokenPipeError):
            print(f"Warning: {text}" if is_warning else text, file=stream, flush=True)


@contextmanager
def _messages_to(stream: TextIO) -> Iterator[None]:
    printer, level = _Printer(stream), log.level
    log.addHandler(printer)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(printer)
        log.setLevel(level)
