"""What the commands find, as immutable typed values. They become JSON, and come back, in `codec.py`."""

from designer.results.cascade import Cascade, CascadeRecord, Stage
from designer.results.codec import to_json
from designer.results.comparison import Comparison
from designer.results.optimization import Optimization

__all__ = ["Cascade", "CascadeRecord", "Comparison", "Optimization", "Stage", "to_json"]
