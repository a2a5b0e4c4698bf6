"""What a model of failure decides: which nodes function, and how an outcome is scored."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from designer.cascade.native import NativeEngine
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine, propagate
from designer.model import LAYERS, Floats, Ints, Layer, Mask, Plan
from designer.model.parts import Parts
from designer.model.wiring import Wiring

_BATCH_PARTS = 1_000_000


class Model(ABC):
    """A model made ready for one plan, with the way in which it scores. Threads may share it."""

    has_theory: ClassVar[bool] = False  # Whether the paper's equations describe it.

    def __init__(self, plan: Plan) -> None:
        self.plan, self.parts = plan, Parts(plan)
        self.scoring = self.scored_by()

    @abstractmethod
    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> Mask:
        """Mark those of a layer's `supported` nodes that function, by questions that any engine answers."""

    @abstractmethod
    def scored_by(self) -> Scoring:
        """Say what is measured on the survivors, and what that is worth."""

    def wiring(self, width: int = 0) -> Wiring:
        """Give the plan as flat arrays, for attacks that reach its first `width` parts."""
        return self._cuttable if width > self.plan.size else self._whole

    def sweep(self, levels: Ints, lanes: int) -> Floats:
        """Give the outcomes of a batch of trials, as an array over trials, lanes and amounts.

        `levels[trial, part]` is the first lane in which the attack spares the part, or `lanes` for none. It
        covers the nodes, or all `Parts`. It is overwritten; with a single lane, the survivors are the nodes
        whose level is still 0. A model overrides this if it knows a faster way than one cascade at a time.
        """
        return self.sweep_by_stages(NativeEngine(self.plan), levels, lanes)

    def after(self, sets: Ints) -> Floats:
        """Give the outcome of failing each row of `sets`, which are numbers of parts.

        A model overrides this if it can follow a small failure at less than the cost of a whole cascade.
        """
        width = self.parts.width(int(sets.max(initial=0)) + 1)
        outcomes, step = np.empty((len(sets), len(self.scoring.totals))), max(_BATCH_PARTS // width, 1)
        for start in range(0, len(sets), step):
            batch = sets[start : start + step]
            levels = np.zeros((len(batch), width), dtype=np.uint16)
            np.put_along_axis(levels, batch, 1, axis=1)
            outcomes[start : start + step] = self.sweep(levels, 1)[:, 0]
        return outcomes

    def sweep_by_stages(self, engine: Engine, levels: Ints, lanes: int) -> Floats:
        """Do what `sweep` does on any engine, with one cascade for each distinct attack."""
        outcomes = np.empty((len(levels), lanes, len(self.scoring.totals)))
        for trial, level in enumerate(levels):
            for lane in np.union1d(0, level[level < lanes]):
                survivors = self._survivors(engine, np.flatnonzero(level > lane))
                outcomes[trial, lane:] = self.scoring.outcome(survivors)
            level[: self.plan.size] = ~survivors
        return outcomes

    @cached_property
    def _whole(self) -> Wiring:
        return Wiring.of(self.plan)

    @cached_property
    def _cuttable(self) -> Wiring:
        return Wiring.of(self.plan, cuttable=True)

    def _survivors(self, engine: Engine, attacked: Ints) -> Mask:
        plan, mask = self.plan, np.zeros(self.plan.size, dtype=bool)
        left = propagate(plan, attacked, engine, self.functioning).survivors
        for layer in LAYERS:
            mask[plan.span(layer)][list(map(plan.network(layer).position, left[layer]))] = True
        return mask
