"""The goal `secure`: a penalty on each contingency whose loss is above a target.

The targets lie a little below the worst losses of the best plan so far. Losses are measured by whole
cascades. Between two measurements, the moves estimate them from marginal losses.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from designer.cascade import Model
from designer.cascade.worst.small_sets import RankedSets
from designer.optimizer.loss_table import LossBatch, LossTable
from designer.optimizer.training import TrainingSet
from designer.runtime.threads import in_threads
from designer.topology import Floats, Mask

_MOST_LOSSES = 3_000_000  # Nodes times contingencies, for each size.
_SETS_RANGE = (16, 200)  # How many contingencies of one size the moves see. Size 1 has no upper limit.
_LEAST_WEIGHT = 0.05  # Of a MW above the target of the largest size. A MW of the objective weighs 1.
_PRIORITY = 100  # Each size weighs this many times as much as the next larger one.
_GROWTH, _DECAY, _MOST_FACTOR = 1.5, 0.97, 10_000  # Of the factor on a set's weight, in each round.
_MARGIN_RANGE = (0.02, 0.5)

Security = tuple[float, ...]
"""The score after the worst failure, the worst two, and so on. Of two such tuples, the larger is better."""


def security_of(ranked: Sequence[RankedSets]) -> Security:
    """Return the score after the worst set of each size."""
    return tuple(float(each.scores[0]) for each in ranked)


class Pressure(NamedTuple):
    """How hard the search tries to lower the worst losses."""

    margins: Floats | float = (
        0.2  # For each size: how far the target is below the best loss, as a share of it.
    )
    factors: Mapping[tuple[int, ...], float] = {}  # On the weights of the sets that were above their targets.

    def targets(self, best: Security) -> Floats:
        """Return the least score that a set of each size should have."""
        return np.asarray(best + self.margins * (1 - np.array(best)))

    def after_round(self, ranked: Sequence[RankedSets], targets: Floats) -> "Pressure":
        """Raise the factor of each set that is above its target, and lower the others a little."""
        factors = {parts: factor * _DECAY for parts, factor in self.factors.items() if factor * _DECAY > 1}
        for each, target in zip(ranked, targets, strict=True):
            for parts in map(tuple, each.sets[each.scores < target][:1000].tolist()):
                factors[parts] = min(self.factors.get(parts, 1) * _GROWTH, _MOST_FACTOR)
        return self._replace(factors=factors)

    def after_step(self, is_met: Mask) -> "Pressure":
        """Widen the margin of each size whose target was met, and narrow the others."""
        return self._replace(margins=np.clip(self.margins * np.where(is_met, 1.5, 0.6), *_MARGIN_RANGE))


class Penalties(NamedTuple):
    """The most harmful contingencies, as the moves see them. Moves update the `excess`."""

    table: LossTable
    excess: NDArray[np.float32]  # Each loss less its target, in the unit of the marginal losses.
    weights: NDArray[np.float32]  # The penalty for each unit of an excess above 0.

    @classmethod
    def none(cls, size: int) -> "Penalties":
        """Return no penalties, for a plan of `size` nodes."""
        table, row = np.zeros((size + 1, 0), np.uint16), np.zeros(0, np.float32)
        return cls(LossTable(table, table, table), row, row)

    @classmethod
    def of(
        cls,
        training: TrainingSet,
        model: Model,
        ranked: Sequence[RankedSets],
        targets: Floats,
        pressure: Pressure,
    ) -> "Penalties":
        """Return the penalties on the most harmful of the `ranked` sets."""
        sets, shortfalls, weights = [], [], []
        for index, (each, target) in enumerate(zip(ranked, targets, strict=True)):
            count = max(_MOST_LOSSES // model.plan.size, _SETS_RANGE[0])
            own = each.sets[: min(count, _SETS_RANGE[1]) if index else count].tolist()
            weight = _LEAST_WEIGHT * _PRIORITY ** (len(ranked) - 1 - index)
            sets += own
            shortfalls += list(target - each.scores[: len(own)])
            weights += [weight * pressure.factors.get(tuple(parts), 1) for parts in own]
        attacked = np.zeros((len(sets), model.parts.width(model.parts.span(training.layer).stop)), dtype=bool)
        for row, parts in zip(attacked, sets, strict=True):
            row[parts] = True
        run = partial(LossBatch.after, model, training.node_values)
        batches = in_threads(run, np.array_split(attacked, training.threads), training.threads)
        excess = np.array(shortfalls, np.float32) * np.float32(training.node_values.own.sum())
        return cls(LossTable.of(model, list(batches)), excess, np.array(weights, np.float32))
