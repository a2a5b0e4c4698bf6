"""From many cascades to curves, thresholds, intervals and a ranking."""

from designer.robustness.criticality import critical
from designer.robustness.ranking import compare

__all__ = ["compare", "critical"]
