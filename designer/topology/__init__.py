"""Networks and plans: immutable values over NumPy arrays, and what can be measured on them."""

from designer.topology.arrays import Floats, Ints, Mask
from designer.topology.network import Network
from designer.topology.plan import LAYERS, Direction, Layer, Plan
from designer.topology.quantities import Quantities

__all__ = ["LAYERS", "Direction", "Floats", "Ints", "Layer", "Mask", "Network", "Plan", "Quantities"]
