"""From many cascades to curves, thresholds, intervals and a ranking."""

from designer.robustness.adversary import worst_attack
from designer.robustness.criticality import critical
from designer.robustness.ranking import compare

__all__ = ["compare", "critical", "worst_attack"]
