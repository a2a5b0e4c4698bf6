"""The rows of a ranking of nodes by the harm that each one's failure does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from designer.topology import Layer

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class CriticalNode:
    """A row of the table that `designer.critical` returns. That function explains the columns."""

    layer: Layer
    id: str
    label: str
    loss: float
    cyber_lost: int
    physical_lost: int
    lost_mw: float | None = None

    @classmethod
    def rows(cls, table: pd.DataFrame) -> list[CriticalNode]:
        """Return the rows of a table from `designer.critical`."""
        return [cls(*row) for row in table.itertuples(index=False)]
