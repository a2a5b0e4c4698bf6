"""The few nodes, edges or links whose joint failure does the most harm."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.cascade import cascade_after, check_engine, model_spec
from designer.cascade.worst import worst_set
from designer.errors import InputError, quoted
from designer.errors.limits import MAX_SECONDS, allowed_seconds, check_count, check_seed
from designer.results.worst import Target, WorstAttack
from designer.runtime.threads import thread_count
from designer.topology import Plan
from designer.topology.parts import Parts, noun

if TYPE_CHECKING:
    from designer.store import Store

_DEFAULT_SECONDS = 3


def worst_attack(
    plan: Plan,
    size: int,
    *,
    layer: str = "cyber",
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    engine: str = "native",
    store: Store | None = None,
    jobs: int | None = None,
) -> WorstAttack:
    """Find the set of `size` parts that leaves the least, and run its cascade.

    If all sets can be tried within the limits, they are, and the result is proved. Otherwise it is the worst
    that annealing found, and at least as harsh as the first `size` targets of the built-in attacks.

    Args:
        plan: The plan to attack.
        size: How many parts fail.
        layer: Which parts may, as for an `Attack`.
        seconds: The time to search for; 3 unless `steps` is given.
        steps: The most steps to take. With the seed they fix the set, for any number of threads.
        seed: Chooses the moves.
        model: The rules of failure, as for `run_cascade`.
        centres: The control centres, likewise.
        control: Where the operator can act, likewise.
        tolerance: Sets the ratings, likewise.
        engine: Runs the cascade of the set that is found. The search itself is native.
        store: The database, for the Cypher engine.
        jobs: Threads; by default one a core.

    >>> from designer import Network
    >>> path = Network("abcde", [(0, 1), (1, 2), (2, 3), (3, 4)])
    >>> found = worst_attack(Plan(path, path, [(n, n) for n in range(5)]), 2)
    >>> found.attacked["cyber"], found.share, found.proved
    (('b', 'd'), 0.2, True)
    """
    allowed, parts, threads = (
        allowed_seconds(seconds, steps, _DEFAULT_SECONDS),
        Parts(plan),
        thread_count(jobs),
    )
    check_seed(seed)
    check_engine(engine, store, spec := model_spec(model, centres, control, tolerance))
    if not (count := len(parts.of(layer))):
        raise InputError(f"plan {quoted(plan.name)} has no {noun(layer)} to attack. Choose another layer.")
    check_count(f"the size of an attack on {noun(layer)}s", size, 1, count)
    began, ready = time.monotonic(), spec(plan)
    found = worst_set(ready, layer, size, allowed, steps, seed, threads)
    took = time.monotonic() - began
    return WorstAttack(
        cascade_after(ready, found.parts, engine, store),
        layer,
        tuple(Target(part.layer, part.id, part.label(plan)) for part in parts.described(found.parts)),
        float(ready.scoring.exact_score(ready.contingencies(found.parts[None]))[0]),
        found.proved,
        found.steps,
        took,
        found.proof_seconds if found.proof_seconds <= MAX_SECONDS else None,
    )
