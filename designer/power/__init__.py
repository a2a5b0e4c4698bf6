"""DC power flow, relays and an operator, on arrays. docs/flow.md has the rules."""

from designer.power.grid import Grid, grid_of
from designer.power.outage import CONTROLS, Outage

__all__ = ["CONTROLS", "Grid", "Outage", "grid_of"]
