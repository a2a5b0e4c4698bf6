"""The search for the attack that does most harm: a set of a given size, or a whole order."""

from designer.cascade.worst.orders import aimed, steps_of
from designer.cascade.worst.sets import worst_set

__all__ = ["aimed", "steps_of", "worst_set"]
