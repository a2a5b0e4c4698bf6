"""Progress on standard error: bars in a terminal, and a line now and then in a pipe."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.text import Text

from designer.formatting import printable
from designer.runtime import progress

_QUIET_SECONDS = 10.0  # Without a terminal, progress is printed only this often.


@dataclass
class _Job:
    description: str
    total: float | None
    done: float = 0
    began: float = field(default_factory=time.monotonic)

    def advance(self, amount: float) -> None:
        self.done += amount

    def time_left(self) -> str:
        """Return the time left at the pace so far, or an empty text if that is not known."""
        if not (self.total and self.done):
            return ""
        pace = (time.monotonic() - self.began) / self.done
        return f"about {timedelta(seconds=round(pace * max(self.total - self.done, 0)))} left"

    def __str__(self) -> str:
        if self.total and self.done:
            return f"{self.description}: {min(self.done / self.total, 1):.0%}, {self.time_left()}"
        return f"{self.description}: {timedelta(seconds=round(time.monotonic() - self.began))} so far"


@contextmanager
def watching(console: Console) -> Iterator[None]:
    """Show the jobs that start inside this context."""
    display = _bars(console) if console.is_interactive else _lines(console)
    with display as watcher, progress.watched_by(watcher):
        yield


@contextmanager
def _bars(console: Console) -> Iterator[progress.Watcher]:
    name, left = TextColumn("{task.description}", markup=False), TextColumn("{task.fields[left]}")
    columns = name, BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), left
    bars = Progress(*columns, console=console, transient=True, redirect_stdout=False)

    @contextmanager
    def bar(description: str, total: float | None) -> Iterator[progress.Advance]:
        job, task = _Job(description, total), bars.add_task(printable(description), total=total, left="")

        def advance(amount: float) -> None:
            job.advance(amount)
            bars.update(task, completed=job.done, left=job.time_left())

        bars.start()
        try:
            yield advance
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()

    yield bar


@contextmanager
def _lines(console: Console) -> Iterator[progress.Watcher]:
    """Print the progress from a thread, so that it also appears during one long step of a job."""
    jobs: list[_Job] = []
    over = threading.Event()

    def speak() -> None:
        while not over.wait(_QUIET_SECONDS):
            lasting = [job for job in jobs.copy() if time.monotonic() - job.began > _QUIET_SECONDS / 3]
            if now := "; ".join(map(str, lasting)):
                console.print(Text(printable(now)))

    @contextmanager
    def line(description: str, total: float | None) -> Iterator[progress.Advance]:
        jobs.append(job := _Job(description, total))
        try:
            yield job.advance
        finally:
            jobs.remove(job)

    threading.Thread(target=speak, daemon=True).start()
    try:
        yield line
    finally:
        over.set()
