"""The paper's model: only a layer's largest component functions, and the two layers count alike."""

from collections.abc import Sequence

import numpy as np

from designer.cascade.models.description import PAPER, Description
from designer.cascade.models.fast import FastStaged
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine
from designer.results.metrics import SHARE, Metric
from designer.topology import Layer, Mask

_P_C_MEANING = "p_c is the collapse threshold: if a smaller share is spared, both networks usually fail."
_P_C = Metric("p_c", "p_c", SHARE, False, _P_C_MEANING, style="{:.2f}".format, if_none="collapses")


class GiantDescription(Description):
    """The metrics and the wording of `giant`."""

    caveat = (
        "The model knows connectivity only: no power flow, capacity or repair. With power flow, plans can "
        "rank differently."
    )
    limits = (
        "A node works if it has a working supporter and lies in its layer's largest component. An island "
        "with generation of its own counts as lost.",
        "Both layers count equally, and so do all nodes of a layer. The model supply counts megawatts.",
        "Stages are an order of events, not times: there are no batteries, operators or protection schemes.",
    )
    source = f"The model is that of {PAPER}."
    theory_scope = "Theory covers only the paper's three strategies, under random@cyber alone."

    def metrics(self, bounded: Sequence[bool]) -> tuple[Metric, ...]:
        """Add the collapse threshold, unless an attack is bounded and so has one size only."""
        return super().metrics(bounded) if any(bounded) else (*super().metrics(bounded), _P_C)


class Giant(FastStaged):
    """Needs nothing of the networks but their edges."""

    described_by = GiantDescription
    has_theory = True

    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, None]:
        """Keep the largest component."""
        return engine.largest_component(layer, supported), None

    def scored_by(self) -> Scoring:
        """Take the mean of the two layers' surviving shares."""
        sizes = [len(self.plan.cyber), len(self.plan.physical)]
        return Scoring(totals=np.array(sizes, dtype=np.float64), weights=np.array([0.5, 0.5]))
