"""Progress on the terminal, for steps that take more than a moment."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

DELAY_SECONDS = 2


@contextmanager
def clock(shown: bool) -> Iterator[None]:
    """The time so far, for an estimator that does not report its steps."""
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
