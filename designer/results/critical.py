"""The rows of a ranking of nodes by the harm that each one's failure does."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from designer.model import Layer

if TYPE_CHECKING:
    import pandas as pd


class CriticalNode(NamedTuple):
    """A row of the table that `critical` gives, which explains the columns."""

    layer: Layer
    id: str
    label: str
    loss: float
    cyber_lost: int
    physical_lost: int

    @classmethod
    def rows(cls, table: pd.DataFrame) -> list[CriticalNode]:
        """Read that table."""
        return list(map(cls._make, table.itertuples(index=False)))
