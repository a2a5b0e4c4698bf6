"""Columns that mark rows as not in service, in tables whose every row is read all the same."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from designer.errors import counted, quoted
from designer.sources.attributes import plain
from designer.sources.diagnostics import Diagnostics, Origin

NO = frozenset(("0", "0.0", "f", "false", "no", "off", "open", "out"))
YES = frozenset(("1", "1.0", "t", "true", "yes"))
_UNBUILT = NO | frozenset(("planned", "proposed", "under construction", "underconstruction", "construction"))
_RETIRED = ("inactive", "decommissioned", "retired", "abandoned", "not in service", "out of service")
_UNUSED = _UNBUILT.union(_RETIRED)
IDLE = {
    **dict.fromkeys(("active", "inservice", "closed", "brstatus"), NO),
    **dict.fromkeys(("status", "state"), _UNUSED),
    # A Shapefile cuts names.
    **dict.fromkeys(("underconstruction", "underconst", "undercons", "planned"), YES),
}
"""Columns that tell a row's state, and the values which say that it is not in service."""


class States:
    """Counts the rows that a column such as `status` marks as not in service."""

    def __init__(self, header: Sequence[str]) -> None:
        self._header = header
        self.cells = {at: Counter[str]() for at, name in enumerate(header) if plain(name) in IDLE}

    @classmethod
    def of(cls, columns: Mapping[str, Sequence[str]]) -> "States":
        """Count whole columns at once."""
        states = cls(list(columns))
        for at, counts in states.cells.items():
            counts.update(columns[states._header[at]])
        return states

    def add(self, row: Sequence[str]) -> None:
        """Count a row."""
        for at, counts in self.cells.items():
            counts[row[at]] += 1

    def warn(self, origin: Origin, diagnostics: Diagnostics, noun: str = "row") -> None:
        """Say how many such rows were kept."""
        for at, counts in self.cells.items():
            name = self._header[at]
            idle = IDLE[plain(name)]
            if count := sum(n for cell, n in counts.items() if re.sub("[_-]", " ", cell.lower()) in idle):
                what = f"{counted(count, noun)} of {origin.name} that {quoted(name)} marks as not in service"
                diagnostics.warn(f"Kept {what}. To leave those out, delete them.")
