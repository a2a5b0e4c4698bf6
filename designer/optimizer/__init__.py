"""The search for the best plan when the topology is known. docs/optimizing.md explains the method."""

from designer.optimizer.optimization import optimize

__all__ = ["optimize"]
