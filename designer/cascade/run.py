"""Choosing an engine, and running one cascade on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks import Attack, Attacker, check_attack, removed_count
from designer.cascade.cypher import CypherEngine
from designer.cascade.models import Model, ModelSpec, model_spec
from designer.cascade.native import NativeEngine
from designer.cascade.stages import Engine
from designer.cascade.worst import aimed
from designer.errors import InputError, unknown_choice
from designer.errors.limits import check_range, check_seed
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
    if engine == "cypher" and spec.kind.has_power_flow:
        raise InputError(
            "the model flow solves power flows, which Cypher cannot. Leave out --engine: the plan is still "
            "read from Neo4j, and the result stored there."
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


def run_cascade(
    plan: Plan,
    *,
    p: float | None = None,
    attack: str | Attack = "random",
    seed: int = 0,
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    engine: str = "native",
    store: Store | None = None,
) -> Cascade:
    """Attack a plan, and follow the failures stage by stage.

    Args:
        plan: The plan to attack.
        p: The share of the attack's targets that is kept. For a bounded attack, such as named nodes, it may
            be left out, and then all of them fail.
        attack: An `Attack`, or its text, such as `degree@physical` or `nodes:Berlin,Kiel`.
        seed: Chooses the order of failure, which is that of the first trial of `compare`.
        model: The rules of failure. Under `giant`, the paper's, only a layer's largest component functions.
            Under `supply` every component with a source does, and what counts is the load that is served.
            `flow` adds a DC power flow, relays and an operator, and its attacks hit both layers by default.
        centres: The ids of the control centres, in place of those that the cyber network has.
        control: For `flow`, where the operator can act: as far as the `plan` reaches, at `none` of the buses,
            or at all, which is `ideal`.
        tolerance: For `flow`, set each rating to its base flow and this share more.
        engine: `native`, or `cypher` to run in the database. Both give the same nodes at every stage.
        store: The database, for the Cypher engine.

    >>> from designer.topology import Network
    >>> path = Network(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)])
    >>> one_to_one = Plan(path, path, [(0, 0), (1, 1), (2, 2), (3, 3)])
    >>> run_cascade(one_to_one, attack="nodes:b").survivors
    {'cyber': ('c', 'd'), 'physical': ('c', 'd')}
    """
    spec = model_spec(model, centres, control, tolerance)
    attack = Attack.parse(attack, spec.kind.default_layer)
    if p is None and not attack.is_bounded:
        raise InputError("say what fails: give p, the share of nodes that is kept, or name the nodes.")
    check_range("p", p or 0, 0, 1)
    check_seed(seed)
    check_engine(engine, store, spec)
    check_attack(attack, plan)
    if attack.kind == "worst" and spec.kind.has_power_flow:
        raise InputError(
            "the model flow is too slow for the attack worst. `designer attack` aims at one size."
        )
    ready = spec(plan)
    order = Attacker(aimed(attack, ready, seed, threads=thread_count(None)), plan).order(seed, 0)
    return cascade_after(ready, order[: removed_count(p or 0, len(order))], engine, store)


def cascade_after(model: Model, failing: Ints, engine: str, store: Store | None) -> Cascade:
    """Run the cascade that follows the failure of some parts, given by their numbers."""
    plan = model.plan
    with open_engine(plan, engine, store) as opened, progress.task(f"Running the cascade on {plan.name}"):
        return model.cascade(opened, failing)


def unattacked_loss(model: Model) -> Unattacked | None:
    """Count what a plan loses with no attack; None if that is nothing."""
    found = cascade_after(model, np.empty(0, dtype=np.int64), "native", None)
    return Unattacked.of(model.plan, found.outcome, model.basis)
