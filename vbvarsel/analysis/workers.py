"""Share calls between this process and workers.

A worker needs as long to import scikit-learn as several refits take. With `joblib.Parallel` this
process would wait for that and then sit idle. Here it starts at once, and workers join when ready.
"""

import gc
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from joblib.externals.loky import ProcessPoolExecutor

Item = TypeVar("Item")
Result = TypeVar("Result")
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
IDLE_SECONDS = 300  # after which a worker ends, even if this process was killed

_started_early: list[Any] = []


@contextmanager
def one_started_early() -> Iterator[None]:
    """For a command, whose first worker can then do its imports while it does its own."""
    _started_early.append(_start())
    try:
        yield
    finally:
        while _started_early:
            _started_early.pop().shutdown(kill_workers=True)


def n_started_early() -> int:
    return len(_started_early)


def shared_map(
    function: Callable[[Item], Result], items: Sequence[Item], n_workers: int
) -> Iterator[tuple[int, Result]]:
    """Each item's position and result, as they are finished."""
    waiting = deque(enumerate(items))
    done: SimpleQueue[tuple[int, Result] | None] = SimpleQueue()

    def feed(worker: Any) -> None:
        with suppress(Exception):  # no item is left, or the worker is gone
            worker.submit(int).result()  # take no item until it is ready
            while True:
                i, item = waiting.popleft()
                try:
                    done.put((i, worker.submit(function, item).result()))
                except BaseException:  # this process tries it, and raises if the item is to blame
                    waiting.append((i, item))
                    done.put(None)
                    return

    workers = [_started_early.pop() if _started_early else _start() for _ in range(n_workers)]
    for worker in workers:
        Thread(target=feed, args=(worker,), daemon=True).start()
    try:
        for _ in items:
            found = None
            while found is None:
                try:
                    own = waiting.popleft() if done.empty() else None
                except IndexError:
                    own = None
                found = done.get() if own is None else (own[0], function(own[1]))
            yield found
    finally:
        waiting.clear()
        for worker in workers:
            worker.shutdown(kill_workers=True)


def _start() -> Any:
    worker = ProcessPoolExecutor(1, timeout=IDLE_SECONDS, initializer=_prepare, env=ONE_THREAD)
    worker.submit(int)  # the process starts with its first call
    return worker


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process reports Ctrl-C, and ends this
    gc.disable()
    import_module("vbvarsel.auto")
    gc.freeze()
    gc.enable()
