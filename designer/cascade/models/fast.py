"""The compiled code that `giant` and `supply` share."""

from functools import cached_property

import numpy as np

from designer.cascade.core import Core
from designer.cascade.local import local_outcomes
from designer.cascade.models.base import Staged
from designer.cascade.sweep import sweep
from designer.topology import Floats, Ints


class FastStaged(Staged):
    """A model whose layers keep their largest component, or else the components with a source in `feed`."""

    def _sweep(self, levels: Ints, lanes: int) -> Floats:
        """Run all lanes in one compiled pass."""
        return sweep(self.arrays(levels.shape[1]), self.feed, levels, lanes)

    def _contingencies(self, sets: Ints, limit: float = np.inf) -> tuple[Floats, float]:
        """Follow each failure from where it starts. Run a whole cascade only for those that go too far."""
        arrays = self.arrays(int(sets.max(initial=0)) + 1)
        outcomes, work = local_outcomes(
            arrays, self._core, np.ascontiguousarray(sets, np.int64), float(limit)
        )
        outcomes = outcomes[:, : len(self.scoring.totals)]
        too_far = np.flatnonzero(outcomes[:, 0] < 0)
        if len(too_far):
            outcomes[too_far], _ = super()._contingencies(sets[too_far])
        return outcomes, work

    @cached_property
    def _core(self) -> Core:
        return Core.of(self.plan, self.arrays(), self.feed)
