"""Running work on several threads. This helps if the work releases Python's global interpreter lock."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from designer.errors.limits import MAX_JOBS, check_count

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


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
