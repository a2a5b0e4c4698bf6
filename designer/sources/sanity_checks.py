"""Sanity checks: warnings of what is read as it stands, but is likely to be a mistake."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from designer.errors import counted, likeness, listed, quoted
from designer.sources.attributes import NO, UNKNOWN, YES, plain
from designer.sources.diagnostics import Diagnostics, Origin

_PLACEHOLDERS = (
    UNKNOWN
    | {"--", "\u2013", "\u2014", ".", "?", "??", "???", "#ref!", "#value!", "\\n", "<null>", "tbd"}
    | {"unknown", "not available", "unbekannt", "k.a."}
)
_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt(?:summe|ergebnis)?|insgesamt):?")
is_total = _TOTAL.fullmatch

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

_Columns = Iterable[tuple[str, Iterable[str]]]  # Each heading, with its cells or a `Counter` of them.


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


def warn_of_idle(columns: _Columns, origin: Origin, diagnostics: Diagnostics, noun: str = "row") -> None:
    """Count the rows that a column such as `status` marks as not in service, since they are kept."""
    for name, cells in columns:
        if idle := IDLE.get(plain(name)):
            counts = Counter(cells).items()
            if count := sum(n for cell, n in counts if re.sub("[_-]", " ", cell.lower()) in idle):
                what = f"{counted(count, noun)} of {origin.name} that {quoted(name)} marks as not in service"
                diagnostics.warn(f"Kept {what}. To leave those out, delete them.")
