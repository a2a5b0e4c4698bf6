"""Where batches of states are judged: on this machine's threads, or in the database."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from designer.cascade import Model, open_engine
from designer.robustness.states import StateSource
from designer.runtime.threads import in_processes, in_threads
from designer.topology import Floats

if TYPE_CHECKING:
    from designer.store import Store

_BATCH_NODES = 50_000  # Small batches keep memory flat, the progress bar moving and Ctrl-C prompt.
_LEAST_ROWS = 5  # But fresh memory is slow, so this many rows of a large plan share theirs.
_SLOW_BATCHES = 8  # For each thread. Slow cascades differ in length, and no thread should end long before.
_FORKED_NODES = 150_000  # Over all rows of a slow model. Less work does not repay the start of processes.
_QUERY_NODES = 200_000

Runner = Callable[[Model, StateSource, range, int], Iterator[Floats]]
"""Judges some rows on so many threads. Yields each batch's outcomes in order, as `Model.sweep` gives them."""


def split(rows: range, size: int, most: int | None = None, batches: int = 1) -> list[range]:
    """Cut rows of `size` nodes into `batches` or more. A batch has at `most` so many nodes, or a default."""
    most = most or min(max(_BATCH_NODES, _LEAST_ROWS * size), 1_000_000)
    step = max(min(most // size, len(rows) // batches, 32), 1)
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def run_on_threads(model: Model, source: StateSource, rows: range, threads: int) -> Iterator[Floats]:
    """Judge states with the native engine. A long run of a slow model uses processes in place of threads."""
    size, run = model.plan.size, in_threads
    if model.is_slow and len(rows) * size >= _FORKED_NODES:
        model.sweep(source.batch(rows[:1]), source.points)  # So that each process need not load the code.
        run = in_processes
    batches = split(rows, size, batches=_SLOW_BATCHES * threads if model.is_slow else 1)
    return run(lambda batch: model.sweep(source.batch(batch), source.points), batches, threads)


def run_in_database(
    store: "Store | None", model: Model, source: StateSource, rows: range, threads: int
) -> Iterator[Floats]:
    """Judge states with the Cypher engine. The cascades of a batch share their queries."""
    with open_engine(model.plan, "cypher", store) as engine:
        sweep = partial(model.sweep_by_stages, engine)
        batches = split(rows, model.plan.size * source.points, _QUERY_NODES)
        yield from in_threads(lambda batch: sweep(source.batch(batch), source.points), batches, threads)
