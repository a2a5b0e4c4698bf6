"""Choosing an engine, and running one cascade on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks import Attack, Attacker, removed_count
from designer.cascade.cypher import CypherEngine
from designer.cascade.models import Model, ModelSpec
from designer.cascade.native import NativeEngine
from designer.cascade.stages import Engine
from designer.cascade.worst import POINTS, with_worst_order
from designer.errors import InputError, unknown_choice
from designer.errors.options import option
from designer.results import Cascade
from designer.results.values import Unattacked
from designer.runtime import progress
from designer.runtime.threads import thread_count
from designer.topology import Ints, Plan

if TYPE_CHECKING:
    from designer.store import Store

ENGINES = ("cypher", "native")


def check_engine(engine: str, store: Store | None, spec: ModelSpec) -> None:
    """Refuse an engine that cannot run. Cypher needs a store, but the plan need not be stored in it."""
    if engine not in ENGINES:
        raise unknown_choice("engine", engine, ENGINES)
    if engine not in spec.kind.engines:
        raise InputError(
            f"the model {spec.name} cannot run on the {engine} engine. Leave out {option('engine')}: plans "
            "are still read from Neo4j, and results stored there."
        )
    if engine == "cypher" and store is None:
        raise InputError("the cypher engine runs in the database, so it needs a store.")


@contextmanager
def open_engine(plan: Plan, engine: str, store: Store | None) -> Iterator[Engine]:
    """Make an engine ready for a plan."""
    if engine == "native" or store is None:
        yield NativeEngine(plan)
    else:
        with store.graph(plan) as graph:
            yield CypherEngine(plan, graph)


def attacked_parts(model: Model, attack: Attack, p: float, seed: int, points: int = POINTS) -> Ints:
    """Return the numbers of the parts that fail in the first trial of `attack`, if it spares a share `p`.

    `worst` is the order that is searched for a curve of so many `points`.
    """
    searched = with_worst_order(attack, model, seed, points, thread_count(None))
    order = Attacker(searched, model.plan).order(seed, 0)
    return order[: removed_count(p, len(order))]


def cascade_after(model: Model, failing: Ints, engine: str, store: Store | None) -> Cascade:
    """Run the cascade that follows the failure of the parts with the numbers `failing`."""
    plan = model.plan
    with open_engine(plan, engine, store) as opened, progress.task(f"Running the cascade on {plan.name}"):
        return replace(model.cascade(opened, failing), model=model.spec.name)


def unattacked_loss(model: Model) -> Unattacked | None:
    """Count what a plan loses with no attack; None if that is nothing."""
    found = cascade_after(model, np.empty(0, dtype=np.int64), "native", None)
    return Unattacked.of(model.plan, found.outcome, model.basis)
