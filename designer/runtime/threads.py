"""Running work on several threads, or in forked processes if it needs Python's global interpreter lock."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextvars import copy_context
from threading import Thread
from typing import Any, TypeVar, cast

from designer.errors.limits import MAX_JOBS, check_count

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_work: Callable[[Any], Any]  # It is set only in a forked process.


def thread_count(jobs: int | None) -> int:
    """Return `jobs` after checking it. For None, return the number of cores that this process may use."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    check_count("the number of jobs", jobs, 1, MAX_JOBS)
    return jobs


def in_threads(work: Callable[[_Item], _Result], items: Iterable[_Item], threads: int) -> Iterator[_Result]:
    """Yield `work(item)` for each item, in order. After an error or Ctrl-C, no more work is started."""
    faults: list[Exception] = []
    context = copy_context()  # Messages from a thread name options as the caller does.

    def guarded(item: _Item) -> _Result:
        if faults:
            raise faults[0]
        try:
            return context.copy().run(work, item)
        except Exception as fault:
            faults.append(fault)
            raise

    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(guarded, items)
    finally:
        pool.shutdown(wait=bool(faults), cancel_futures=True)


def in_processes(work: Callable[[_Item], _Result], items: Iterable[_Item], threads: int) -> Iterator[_Result]:
    """Yield what `in_threads` yields, from forked processes where Linux allows it. `work` is not pickled."""
    count = min(threads, thread_count(None))
    if count == 1 or sys.platform != "linux" or multiprocessing.current_process().daemon:
        yield from in_threads(work, items, threads)
        return
    with ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start_process, (work,)) as pool:
        yield from pool.map(_do_work, items)  # After an error or Ctrl-C, this cancels the other items.


def _start_process(work: Callable[[Any], Any]) -> None:
    """Keep `work`, leave Ctrl-C to the parent process, and end with the parent even if that is killed."""
    global _work
    _work, parent = work, cast(Any, multiprocessing.parent_process())
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()


def _do_work(item: Any) -> Any:
    # On the thread that forked, HiGHS may wait for worker threads that exist only in the parent.
    return next(in_threads(_work, [item], 1))
