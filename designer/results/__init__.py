"""What the commands find, as immutable typed values. They become JSON, and come back, in `codec.py`."""

from designer.results.cascade import Cascade, CascadeRecord, Stage
from designer.results.codec import to_json
from designer.results.comparison import Comparison
from designer.results.optimization import Optimization
from designer.results.ranking import RankedPlan
from designer.results.values import ByLayer, Costs, Estimate

__all__ = [
    "ByLayer",
    "Cascade",
    "CascadeRecord",
    "Comparison",
    "Costs",
    "Estimate",
    "Optimization",
    "RankedPlan",
    "Stage",
    "to_json",
]
