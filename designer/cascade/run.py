"""Choosing an engine, and running one cascade on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from designer.attacks import Attack, Attacker, removed_count
from designer.cascade.cypher import CypherEngine
from designer.cascade.models import model_named
from designer.cascade.native import NativeEngine
from designer.cascade.stages import Engine, propagate
from designer.errors import InputError, unknown_choice
from designer.errors.limits import check_range, check_seed
from designer.model import Plan
from designer.results import Cascade
from designer.runtime import progress

if TYPE_CHECKING:
    from designer.store import Store

ENGINES = ("cypher", "native")


@contextmanager
def open_engine(plan: Plan, engine: str, store: Store | None) -> Iterator[Engine]:
    """Make an engine ready for a plan. Cypher needs a store, but the plan need not be stored in it."""
    if engine not in ENGINES:
        raise unknown_choice("engine", engine, ENGINES)
    if engine == "native":
        yield NativeEngine(plan)
    elif store is None:
        raise InputError("the cypher engine runs in the database, so it needs a store.")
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
    engine: str = "native",
    store: Store | None = None,
) -> Cascade:
    """Attack a plan, and follow the failures stage by stage.

    Args:
        plan: The plan to attack.
        p: The share of the attack's targets that is kept. For named nodes or a disc with a radius it may
            be left out, and then all of them fail.
        attack: An `Attack`, or its text, such as `degree@physical` or `nodes:Berlin,Kiel`.
        seed: Chooses the order of failure, which is that of the first trial of `compare`.
        model: The rules of failure. Under `giant`, the paper's, only a layer's largest component functions.
        engine: `native`, or `cypher` to run in the database. Both give the same nodes at every stage.
        store: The database, for the Cypher engine.

    >>> from designer.model import Network
    >>> path = Network(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)])
    >>> one_to_one = Plan(path, path, [(0, 0), (1, 1), (2, 2), (3, 3)])
    >>> run_cascade(one_to_one, attack="nodes:b").survivors
    {'cyber': ('c', 'd'), 'physical': ('c', 'd')}
    """
    attack = Attack.parse(attack)
    if p is None and not attack.is_bounded:
        raise InputError("say what fails: give p, the share of nodes that is kept, or name the nodes.")
    check_range("p", p or 0, 0, 1)
    check_seed(seed)
    rule = model_named(model)(plan).functioning
    order = Attacker(attack, plan).order(seed, 0)
    with open_engine(plan, engine, store) as ready, progress.task(f"Running the cascade on {plan.name}"):
        return propagate(plan, order[: removed_count(p or 0, len(order))], ready, rule)
