"""Holding the native engine against the database."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING

from designer.cascade import attacked_parts, cascade_after
from designer.errors import DesignerError, quoted
from designer.results.comparison import Check
from designer.robustness.evaluator import Evaluator
from designer.topology import LAYERS, Floats, Plan

if TYPE_CHECKING:
    from designer.store import Store


def replay_in_cypher(plan: Plan, evaluator: Evaluator, first: Floats, store: Store) -> Check:
    """Run one cascade of the first trial in Cypher, and fail unless the native engine agrees.

    `first` are that trial's outcomes as they went into the ranking, shape (points, amounts). The cascade is
    the one at which the curve has half its height, since there much fails and much is left.
    """
    totals = first[:, : len(LAYERS)].sum(axis=1)
    point = int((2 * totals >= totals[-1]).argmax())
    p, seed, model = point / (len(first) - 1), evaluator.seed, evaluator.spec(plan)
    failing = attacked_parts(model, evaluator.attacks[0], p, seed, len(first))
    cypher, native = (cascade_after(model, failing, engine, store) for engine in ("cypher", "native"))
    if cypher != native or cypher.outcome != first[point].tolist():
        pairs = enumerate(zip_longest(cypher.stages, native.stages), start=1)
        where = next((f"at stage {n}" for n, (one, other) in pairs if one != other), "in the survivors")
        raise DesignerError(
            f"the Cypher and native engines differ {where} for plan {quoted(plan.name)}, at p = {p:g} with "
            f"seed {seed}. Do not trust this ranking; please report it."
        )
    return Check(plan.name, p, len(cypher.stages))
