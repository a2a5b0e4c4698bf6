"""Where batches of states are judged: on this machine's threads, or in the database."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from designer.cascade import Model, open_engine
from designer.robustness.states import Outcomes, StateSource
from designer.runtime.threads import in_threads

if TYPE_CHECKING:
    from designer.store import Store

_BATCH_NODES = 50_000  # Small batches keep memory flat, the progress bar moving and Ctrl-C prompt.
_LEAST_ROWS = 5  # But fresh memory is slow, so this many rows of a large plan share theirs.
_QUERY_NODES = 200_000

Runner = Callable[[Model, StateSource, range, int], Iterator[Outcomes]]
"""Judges the rows with the given numbers on so many threads. Yields the outcomes of each batch, in order."""


def split(rows: range, size: int, most: int | None = None) -> list[range]:
    """Cut rows of `size` nodes into batches of at `most` so many nodes, or as suits the native engine."""
    most = most or min(max(_BATCH_NODES, _LEAST_ROWS * size), 1_000_000)
    step = min(max(most // size, 1), 32)
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def run_on_threads(model: Model, source: StateSource, rows: range, threads: int) -> Iterator[Outcomes]:
    """Judge states with the native engine."""
    batches = split(rows, model.plan.size)
    return in_threads(lambda batch: source.batch(batch).judged_by(model.sweep), batches, threads)


def run_in_database(
    store: "Store | None", model: Model, source: StateSource, rows: range, threads: int
) -> Iterator[Outcomes]:
    """Judge states with the Cypher engine. The cascades of a batch share their queries."""
    with open_engine(model.plan, "cypher", store) as engine:
        sweep = partial(model.sweep_by_stages, engine)
        batches = split(rows, model.plan.size * source.points, _QUERY_NODES)
        yield from in_threads(lambda batch: source.batch(batch).judged_by(sweep), batches, threads)
