"""Sanity checks: warnings of what is read as it stands, but is likely to be a mistake."""

import re
from collections.abc import Collection, Sequence

from designer.errors import counted, likeness, listed, quoted
from designer.sources.attributes import UNKNOWN
from designer.sources.diagnostics import Diagnostics, Origin

_PLACEHOLDERS = (
    UNKNOWN
    | {"--", "\u2013", "\u2014", ".", "?", "??", "???", "#ref!", "#value!", "\\n", "<null>", "tbd"}
    | {"unknown", "not available", "unbekannt", "k.a."}
)
_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt(?:summe|ergebnis)?|insgesamt):?")
is_total = _TOTAL.fullmatch


def warn_of_look_alikes(ids: Collection[str], diagnostics: Diagnostics) -> None:
    """Count the ids that differ only in case, blanks, unseen characters or needless zeros."""
    first: dict[str, str] = {}
    twins = [(twin, node) for node in ids if (twin := first.setdefault(likeness(node), node)) != node]
    if twins:
        shown = "; ".join(f"{quoted(one)} and {quoted(other)}" for one, other in twins[:3])
        found = f"Found {counted(len(twins), 'pair')} of ids that look alike."
        diagnostics.warn(f"{found} Ids are text, so {shown} are two nodes{' each' if twins[1:] else ''}.")


def warn_of_strays(ids: Collection[str], diagnostics: Diagnostics) -> None:
    """With no list of nodes to check against, any text makes a node. Point out what is hardly one."""
    if blanks := [node for node in ids if node.lower() in _PLACEHOLDERS]:
        read = f"Read {counted(len(blanks), 'placeholder')} as nodes: {listed(blanks, 3)}."
        diagnostics.warn(f"{read} Each joins all the edges that name it, so fill in or delete those.")
    if marked := [node for node in ids if node[0] in "#%" and node not in blanks]:
        diagnostics.warn(f'Read {listed(marked, 3)} as ids. A comment starts with "# ".')
    if broken := next((node for node in ids if "\n" in node), None):
        diagnostics.warn(f"The id {quoted(broken[:60])} holds a line break. Is a quote misplaced?")


def warn_of_totals(rows: Sequence[tuple[int, str]], origin: Origin, diagnostics: Diagnostics) -> None:
    """Name the rows, each a line and an id, that `is_total` has picked out."""
    if rows:
        diagnostics.warn(
            f"Read {counted(len(rows), 'row')} that may be a total, from {quoted(rows[0][1])} in "
            f"{origin.at(rows[0][0])}. If it is no node, delete its row."
        )
