"""What the writers and the readers agree on: where the node table lies, and how cells stay text."""

import re
from pathlib import Path

import numpy as np

from designer.topology import Floats

AUTONOMOUS = "autonomous"  # In a links table, the direction of a row that marks one node.
FIBRE = "fibre"  # Likewise, that of a row which says that a fibre runs along a line.

_FORMULA = re.compile(r"'*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def node_table_beside(edges: Path) -> Path:
    """Return the path of the node table that goes with an edge table.

    >>> node_table_beside(Path("grid.csv")).name
    'grid.nodes.csv'
    """
    return edges.with_name(f"{edges.stem}.nodes{edges.suffix}")


def as_written(places: Floats) -> Floats:
    """Return a place that truly is 0, 0 as -0.0, -0.0, since the reader takes plain zeros for no place."""
    return np.where(places.any(axis=1, keepdims=True), places, -0.0)


def protect(text: str) -> str:
    """Put an apostrophe before what would run as a formula, and one on each side of padded text.

    Text that already looks protected is protected again, so no two texts give the same cell.

    >>> print(*map(protect, ["=1+1", " a ", "'=1+1", "'s-Hertogenbosch", "-5"]), sep="|")
    '=1+1|' a '|''=1+1|'s-Hertogenbosch|-5
    """
    marked = text.startswith("'") or _FORMULA.match(text)
    if text != text.strip() or (marked and text.endswith("'")):
        return f"'{text}'"
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unprotect(cell: str) -> str:
    """Undo `protect`. A cell that it cannot have written stays as it is.

    >>> unprotect("'=1+1"), unprotect("'s-Hertogenbosch")
    ('=1+1', "'s-Hertogenbosch")
    """
    return next((text for text in (cell[1:-1], cell[1:]) if protect(text) == cell), cell)
