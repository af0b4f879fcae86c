"""Spreading tasks over the machine's cores. Each worker process opens the store for itself."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from decimal import localcontext
from functools import cache
from multiprocessing import resource_tracker
from typing import TypeVar

from attrs import frozen

from waermekonto.application.context import Progress
from waermekonto.application.storage.store import P, Store
from waermekonto.domain.kernel.amounts import EXACT
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.opening import connect
from waermekonto.infrastructure.persistence.units import has_uncommitted_writes

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS_ON_WINDOWS = 60
"""It cannot wait for more processes at once."""
_worker_db = ""
_store_of = cache(connect)


def collect_garbage_rarely() -> None:
    """Make the garbage collector run rarely, in a process of our own.

    A batch makes millions of objects without cycles, and scanning them costs a third of its time.
    """
    gc.set_threshold(200_000, 20, 100)


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@frozen
class Processes:
    """The executor that gives the parts of a task to worker processes."""

    db: str
    workers: int
    progress: Progress | None = None

    def __call__(self, store: Store, task: Callable[[Store, P], R], parts: Sequence[P], /) -> Iterator[R]:
        done = 0
        total = sum(map(len, parts))
        for result, part in zip(_results(store, self.db, task, parts, self.workers), parts, strict=True):
            yield result
            done += len(part)
            if self.progress:
                self.progress(done, total)


def _results(store: Store, db: str, task: Callable[[Store, T], R], items: Sequence[T], workers: int) -> Iterator[R]:
    """Yield each item's result in order. Only a few are worked ahead, so memory does not grow with their number."""
    workers = min(workers, len(items), _most_workers())
    # A worker would not see what this thread has not committed.
    if workers <= 1 or has_uncommitted_writes():
        yield from (task(store, item) for item in items)
        return
    # Unlike the standard pool, loky neither forks open connections nor imports the host's main module again.
    from loky import BrokenProcessPool, ProcessPoolExecutor

    # Each core has its worker, so the PDF library needs no threads of its own.
    pool = ProcessPoolExecutor(workers, initializer=_start, initargs=(db, os.getpid()), env={"RAYON_NUM_THREADS": "1"})
    ahead: deque[Future[R]] = deque()
    try:
        for item in items:
            with _ctrl_c_held_back():
                ahead.append(pool.submit(_work, task, item))
            if len(ahead) > 2 * workers:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
    except BrokenProcessPool:
        raise StoreError(Message("runs.worker-died")) from None
    finally:
        pool.shutdown(wait=True, kill_workers=bool(ahead))


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Block Ctrl-C, also for a worker that starts now. Until `_start`, it would end that with a traceback."""
    if sys.platform == "win32":
        yield
        return
    # loky would start this helper with its first worker, and starting it lets the signal through again.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _most_workers() -> int:
    if multiprocessing.current_process().daemon:
        # This is a worker of a host's own pool, which may not start processes.
        return 1
    return _MOST_WORKERS_ON_WINDOWS if sys.platform == "win32" else sys.maxsize


def _start(db: str, parent: int) -> None:
    global _worker_db
    _worker_db = db
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """End this process once its parent is gone. A parent that is killed cannot stop its workers."""
    if sys.platform == "win32":
        import _winapi

        # There a process keeps the id of a dead parent, and a virtual environment's launcher may stand between them.
        with suppress(OSError):
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)


def _work(task: Callable[[Store, T], R], item: T) -> R:
    with localcontext(EXACT):
        return task(_store_of(_worker_db), item)
