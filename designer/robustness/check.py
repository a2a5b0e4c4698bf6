"""Holding the native engine against the database."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING

from designer.attacks import Attack
from designer.cascade import run_cascade
from designer.errors import DesignerError, quoted
from designer.results.comparison import Check, ComparisonOptions
from designer.topology import LAYERS, Floats, Plan

if TYPE_CHECKING:
    from designer.store import Store


def replay_in_cypher(
    plan: Plan, attack: Attack, options: ComparisonOptions, first: Floats, store: Store
) -> Check:
    """Run one cascade of the first trial in Cypher, and fail unless the native engine agrees.

    `first` are that trial's outcomes as they went into the ranking. The cascade is the one at which the
    curve has half its height, since there both much fails and much is left.
    """
    totals = first[:, : len(LAYERS)].sum(axis=1)
    point = int((2 * totals >= totals[-1]).argmax())
    p, seed = point / (options.points - 1), options.seed
    cypher, native = (
        run_cascade(
            plan,
            p=p,
            attack=attack,
            seed=seed,
            model=options.model,
            centres=options.centres,
            engine=engine,
            store=store,
        )
        for engine in ("cypher", "native")
    )
    if cypher != native or cypher.outcome != first[point].tolist():
        pairs = enumerate(zip_longest(cypher.stages, native.stages), start=1)
        where = next((f"at stage {n}" for n, (one, other) in pairs if one != other), "in the survivors")
        raise DesignerError(
            f"the Cypher and native engines differ {where} for plan {quoted(plan.name)}, at p = {p:g} with "
            f"seed {seed}. Do not trust this ranking; please report it."
        )
    return Check(plan.name, p, len(cypher.stages))
