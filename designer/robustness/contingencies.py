"""A plan's worst loss from one failure, from two failures, and so on."""

from collections.abc import Iterator

import numpy as np

from designer.cascade import Model
from designer.cascade.worst.small_sets import ranked_sets
from designer.results.ranking import Contingency
from designer.topology.parts import groups_named
from designer.topology.quantities import tidy

_MOST_COUNTED = 2_000  # Physical nodes are counted for so many of the worst sets, or for all single parts.
_LARGE_PLAN, _USUAL_TRIALS, _LEAST_EFFORT = 20_000, 100, 0.1  # The first is in nodes.
_DIGITS = 6  # Of a MW. Beyond them, losses differ by rounding alone.


def worst_losses(model: Model, target: str, largest: int, threads: int, trials: int) -> Iterator[Contingency]:
    """Yield the most harmful set of `target`'s parts, for each size from 1 to `largest` that exists.

    On a large plan the search is shorter beside few `trials`, so that it stays a small share of the time.
    """
    effort = min(max(trials / _USUAL_TRIALS, _LEAST_EFFORT), 1) if model.plan.size > _LARGE_PLAN else 1
    intact = model.contingencies(np.empty((1, 0), dtype=np.int64))
    needs_prefix = len(groups_named(target)) > 1
    for size, (sets, scores, proved) in enumerate(
        ranked_sets(model, target, largest, threads, effort), start=1
    ):
        parts = model.parts.described(sets[0])
        names = tuple(f"{part.layer}:{part.id}" if needs_prefix else part.id for part in parts)
        left = float(scores[0])
        if model.basis:
            megawatts = tidy(round(float((intact - model.contingencies(sets[:1]))[0, -1]), _DIGITS)) + 0.0
            yield Contingency(
                size, megawatts / model.basis.load_mw, names, proved, left, worst_loss_mw=megawatts
            )
        else:
            lost = intact - model.contingencies(sets if size == 1 and proved else sets[:_MOST_COUNTED])
            loss = float(model.scoring.exact_score(lost[0]))
            yield Contingency(size, loss, names, proved, left, physical_lost=int(lost[:, 1].max()))
