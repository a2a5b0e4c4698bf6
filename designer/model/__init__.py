"""Networks and plans: immutable values over NumPy arrays, and what can be measured on them."""

from designer.model.arrays import Floats, Ints, Mask
from designer.model.network import Network
from designer.model.plan import LAYERS, Direction, Layer, Plan
from designer.model.quantities import Quantities

__all__ = ["LAYERS", "Direction", "Floats", "Ints", "Layer", "Mask", "Network", "Plan", "Quantities"]
