"""Edges between nodes that a file declares by their count alone, and numbers from 1."""

from array import array

import numpy as np

from designer.errors import quoted
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft, check_size


class NumberedEdges:
    """The edges among the nodes 1 to `count`."""

    def __init__(self, count: int, origin: Origin, diagnostics: Diagnostics) -> None:
        check_size(origin, count, 0)
        self.count = count
        self._origin, self._diagnostics = origin, diagnostics
        self._ends = array("i")

    def position(self, line: int, number: str | int) -> int:
        """Give a node's position. An unknown node is a fault, which stops the draft before 0 can be used."""
        try:
            if 0 < (found := int(number)) <= self.count:
                return found - 1
        except ValueError:
            pass
        cause = f"no node {quoted(str(number)[:40])}: they are numbered from 1 to {self.count}."
        self._diagnostics.fault(self._origin, line, cause)
        return 0

    def add(self, line: int, *ends: str | int) -> None:
        """Add the edge on a line, whose first two cells are its ends."""
        if len(ends) < 2:
            self._diagnostics.fault(self._origin, line, "an edge needs two ends. Was the file cut short?")
        else:
            self._ends.extend((self.position(line, ends[0]), self.position(line, ends[1])))

    def add_entry(self, line: int, row: int, column: int, *parts: str) -> None:
        """Add the edge for an entry of a full matrix, unless it is zero. A complex one has two parts."""
        try:
            if any(list(map(float, parts))):
                self.add(line, row, column)
        except ValueError:
            self._diagnostics.fault(self._origin, line, f"{quoted(' '.join(parts)[:40])} is not a number.")

    def draft(self, labels: list[str] | None = None) -> Draft:
        """Give the graph, whose ids are the numbers."""
        self._diagnostics.raise_faults()
        return Draft(list(map(str, range(1, self.count + 1))), np.array(self._ends).reshape(-1, 2), labels)
