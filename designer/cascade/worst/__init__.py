"""The search for the attack that does most harm: a set of a given size, or a whole order."""

from designer.cascade.worst.annealing import Scored
from designer.cascade.worst.orders import POINTS, aimed
from designer.cascade.worst.pursuit import AFRESH, chances, pursued
from designer.cascade.worst.sets import worst_set

__all__ = ["AFRESH", "POINTS", "Scored", "aimed", "chances", "pursued", "worst_set"]
