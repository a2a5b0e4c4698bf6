"""The paper's model: only a layer's largest component functions, and the two layers count alike."""

import numpy as np

from designer.cascade.models.base import Model
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine
from designer.cascade.sweep import sweep
from designer.model import LAYERS, Floats, Ints, Layer, Mask
from designer.model.wiring import Wiring


class Giant(Model):
    """Needs nothing of the networks but their edges."""

    has_theory = True

    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> Mask:
        """Keep the largest component."""
        return engine.largest_component(layer, supported)

    def scored_by(self) -> Scoring:
        """Take the mean of the two layers' surviving shares."""
        plan = self.plan
        sizes = np.array([len(plan.cyber), len(plan.physical)])
        return Scoring(
            outcome=lambda survivors: [survivors[plan.span(layer)].sum() for layer in LAYERS],
            totals=sizes.astype(np.float64),
            weights=np.array([0.5, 0.5]),
            worth=lambda: sizes.max() / sizes.repeat(sizes),
        )

    def sweep(self, wiring: Wiring, levels: Ints, lanes: int) -> Floats:
        """Run all lanes in one compiled pass."""
        return sweep(wiring, levels, lanes).astype(np.float64)
