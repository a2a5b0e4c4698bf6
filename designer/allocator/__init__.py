"""Two networks and a budget in, a plan out. One file a strategy."""

from designer.allocator.autonomy import with_autonomous
from designer.allocator.strategies import PAPER_STRATEGIES, STRATEGIES, allocate, is_randomised, redraw

__all__ = ["PAPER_STRATEGIES", "STRATEGIES", "allocate", "is_randomised", "redraw", "with_autonomous"]
