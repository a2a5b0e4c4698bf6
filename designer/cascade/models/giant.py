"""The paper's model: only a layer's largest component functions, and the two layers count alike."""

from functools import cached_property

import numpy as np

from designer.cascade.core import Core
from designer.cascade.local import follow
from designer.cascade.models.base import Staged
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine
from designer.cascade.sweep import sweep
from designer.topology import Floats, Ints, Layer, Mask


class Giant(Staged):
    """Needs nothing of the networks but their edges."""

    has_theory = True

    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, None]:
        """Keep the largest component."""
        return engine.largest_component(layer, supported), None

    def scored_by(self) -> Scoring:
        """Take the mean of the two layers' surviving shares."""
        sizes = [len(self.plan.cyber), len(self.plan.physical)]
        return Scoring(totals=np.array(sizes, dtype=np.float64), weights=np.array([0.5, 0.5]))

    def sweep(self, levels: Ints, lanes: int) -> Floats:
        """Run all lanes in one compiled pass."""
        return sweep(self.arrays(levels.shape[1]), None, levels, lanes)

    def contingencies(self, sets: Ints) -> Floats:
        """Follow each failure from where it starts. Run a whole cascade only for those that go too far."""
        arrays = self.arrays(int(sets.max(initial=0)) + 1)
        outcomes = follow(arrays, self._core, np.ascontiguousarray(sets, dtype=np.int64))
        too_far = np.flatnonzero(outcomes[:, 0] < 0)
        if len(too_far):
            outcomes[too_far] = super().contingencies(sets[too_far])
        return outcomes

    @cached_property
    def _core(self) -> Core:
        return Core.of(self.plan, self.arrays())
