"""What a model of failure decides: which nodes function, and how an outcome is scored."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from designer.cascade.native import NativeEngine
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine, propagate
from designer.model import LAYERS, Floats, Ints, Layer, Mask, Plan
from designer.model.wiring import Wiring


class Model(ABC):
    """A model made ready for one plan, with the way in which it scores. Threads may share it."""

    has_theory: ClassVar[bool] = False  # Whether the paper's equations describe it.

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.scoring = self.scored_by()

    @abstractmethod
    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> Mask:
        """Mark those of a layer's `supported` nodes that function, by questions that any engine answers."""

    @abstractmethod
    def scored_by(self) -> Scoring:
        """Say what is measured on the survivors, and what that is worth."""

    def sweep(self, wiring: Wiring, levels: Ints, lanes: int) -> Floats:
        """Give the outcomes of a batch of trials, as an array over trials, lanes and amounts.

        `levels[trial, node]` is the first lane in which the attack spares the node, or `lanes` for none. It
        is overwritten; with a single lane, the survivors are the nodes whose level is still 0. A model
        overrides this if it knows a faster way than one cascade at a time.
        """
        return self.sweep_by_stages(NativeEngine(self.plan), levels, lanes)

    def sweep_by_stages(self, engine: Engine, levels: Ints, lanes: int) -> Floats:
        """Do what `sweep` does on any engine, with one cascade for each distinct attack."""
        outcomes = np.empty((len(levels), lanes, len(self.scoring.totals)))
        for trial, level in enumerate(levels):
            for lane in np.union1d(0, level[level < lanes]):
                survivors = self._survivors(engine, np.flatnonzero(level > lane))
                outcomes[trial, lane:] = self.scoring.outcome(survivors)
            level[:] = ~survivors
        return outcomes

    def _survivors(self, engine: Engine, attacked: Ints) -> Mask:
        plan, mask = self.plan, np.zeros(self.plan.size, dtype=bool)
        left = propagate(plan, attacked, engine, self.functioning).survivors
        for layer in LAYERS:
            mask[plan.span(layer)][list(map(plan.network(layer).position, left[layer]))] = True
        return mask
