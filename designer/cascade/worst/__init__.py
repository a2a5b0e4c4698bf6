"""The search for the attack that does most harm: a set of a given size, or a whole order."""

from designer.cascade.worst.annealing import ScoredAttacks
from designer.cascade.worst.orders import POINTS, with_worst_order
from designer.cascade.worst.pursuit import RESTART_STEPS, order_probabilities, update_worst_orders
from designer.cascade.worst.sets import worst_set

__all__ = [
    "POINTS",
    "RESTART_STEPS",
    "ScoredAttacks",
    "order_probabilities",
    "update_worst_orders",
    "with_worst_order",
    "worst_set",
]
