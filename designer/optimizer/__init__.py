"""The search for the best plan, and for the order of building. docs/optimizing.md explains the method."""

from designer.optimizer.building import diff
from designer.optimizer.optimization import optimize
from designer.optimizer.tradeoff import frontier

__all__ = ["diff", "frontier", "optimize"]
