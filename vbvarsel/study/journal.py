"""What a study tells its user: messages, which are kept for the report, and progress bars."""

import logging
import sys
import threading
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from tqdm import tqdm

from vbvarsel.io import InputWarning, Matrix, read_matrix
from vbvarsel.io.reader import StrPath

log = logging.getLogger("vbvarsel")
DELAY_SECONDS = 2
VERDICT = {"is_verdict": True}  # marks the message that a command prints last


@dataclass
class Journal:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    prefix: str = ""
    is_quiet: bool = False  # collect the messages without logging them

    def note(self, message: str) -> None:
        message = self.prefix + message
        self.notes.append(message)
        if not self.is_quiet:
            log.info(message)

    def record(self, messages: Iterable[str]) -> None:
        """Notes that need no action: they are in the report, and logged only for debugging."""
        for message in messages:
            self.notes.append(self.prefix + message)
            log.debug(self.prefix + message)

    def without(self, messages: Collection[str]) -> "Journal":
        """A copy without these messages."""
        notes, warnings = (
            [m for m in own if m not in messages] for own in (self.notes, self.warnings)
        )
        return Journal(notes, warnings)

    def warn(self, message: str) -> None:
        if (message := self.prefix + message) not in self.warnings:
            self.warnings.append(message)
            if not self.is_quiet:
                log.warning(message)

    @contextmanager
    def taking_warnings(self) -> Iterator[None]:
        """Add the Python warnings raised in this block to the journal."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield
        self.extend((), (str(warning.message) for warning in caught))

    def extend(self, notes: Iterable[str], warnings: Iterable[str]) -> None:
        for message in notes:
            self.note(message)
        for message in warnings:
            self.warn(message)


def tell_reading(matrix: Matrix, journal: Journal) -> None:
    """Log the size of the table and any warnings. The other notes go only in the report."""
    first, *details = matrix.describe()
    journal.note(first)
    journal.record(details)
    journal.extend((), matrix.warnings)


def read_quietly(path: StrPath, **options: Any) -> Matrix:
    """`read_matrix`, for a caller that passes the warnings on itself."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return read_matrix(path, **options)


@contextmanager
def clock(shown: bool) -> Iterator[None]:
    """Show the elapsed time, for an estimator that does not report its steps."""
    done = threading.Event()
    with progress_bar(shown, bar_format="Fitting [{elapsed}]") as bar:

        def tick() -> None:
            while not done.wait(1):
                bar.update()

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()


def progress_bar(shown: bool, **settings: Any) -> "tqdm[Any]":
    # A log file gets a line now and then, where a terminal gets a moving bar.
    interval = 0.2 if sys.stderr.isatty() else 10
    return tqdm(
        disable=not shown,
        delay=DELAY_SECONDS,
        mininterval=interval,
        miniters=1,
        **settings,
    )
