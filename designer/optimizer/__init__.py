"""The search for the best plan, and for the order of building. docs/optimizing.md explains the method."""

from designer.optimizer.build_order import diff
from designer.optimizer.frontiers import frontier
from designer.optimizer.optimization import optimize

__all__ = ["diff", "frontier", "optimize"]
