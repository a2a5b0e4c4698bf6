"""The search for the attack that does most harm: a set of a given size, or a whole order."""

from designer.cascade.worst.annealing import Scored
from designer.cascade.worst.orders import aimed, steps_of
from designer.cascade.worst.pursuit import AFRESH, chances, pursued
from designer.cascade.worst.sets import worst_set

__all__ = ["AFRESH", "Scored", "aimed", "chances", "pursued", "steps_of", "worst_set"]
