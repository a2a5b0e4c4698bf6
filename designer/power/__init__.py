"""DC power flow, overload relays and operator redispatch, on arrays. docs/flow.md states the rules."""

from designer.power.grid import Grid, balanced, grid_of
from designer.power.outage import CONTROLS, Outage

__all__ = ["CONTROLS", "Grid", "Outage", "balanced", "grid_of"]
