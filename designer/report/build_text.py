"""A build list in cells and sentences, which the terminal, the workbook and the page share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report import text

if TYPE_CHECKING:
    from designer.results.build_list import BuildList, Link

MOST_ROWS = 20  # Where the whole list is to be had elsewhere.

_UNITS = {"cost": "for its cost", "kilometres": "for each kilometre", "links": "for each link"}
_COLUMNS: dict[str, Callable[[Link], str]] = {
    "cyber": lambda link: _known_as(link.cyber, link.cyber_label),
    "physical": lambda link: _known_as(link.physical, link.physical_label),
    "direction": lambda link: "" if link.direction == "both" else link.direction,
    ">km": lambda link: "" if link.kilometres is None else f"{link.kilometres:,.1f}",
    ">cost": lambda link: "" if link.cost is None else text.amount(link.cost),
}


def headings(links: Sequence[Link]) -> list[str]:
    """Name the columns that say something of these links. Those of figures start with `>`."""
    return [heading for heading, cell in _COLUMNS.items() if any(map(cell, links))]


def cells(links: Sequence[Link]) -> list[list[str]]:
    """Give a row of those columns for each link."""
    columns = [_COLUMNS[heading] for heading in headings(links)]
    return [[cell(link) for cell in columns] for link in links]


def summary(found: BuildList, named: Callable[[str], str] = str) -> str:
    """Say what the whole list takes and gives."""
    old, new = named(found.old), named(found.new)
    if not found.added and not found.removed:
        return f"{old} and {new} have the same links."
    work = [f"add {totals([each.link for each in found.added])}"] if found.added else []
    work += [f"remove {counted(len(found.removed), 'link')}"] if found.removed else []
    digits = text.outcome_decimals([found.before, found.after])
    powers = [
        cell for each in (found.before, found.after) for cell in text.in_megawatts(each.value, found.basis)
    ]
    return (
        f"From {old} to {new}, {' and '.join(work)}. The {found.figure} goes from "
        f"{found.before.value:.{digits}f} to {found.after.value:.{digits}f}"
        + (f", or from {powers[0]} to {powers[1]} MW served." if powers else ".")
    )


def totals(links: Sequence[Link]) -> str:
    """Count links, with their length and cost if those are known for all."""
    known = []
    for words, values in (
        ("{} km", [e.kilometres for e in links]),
        ("at a cost of {}", [e.cost for e in links]),
    ):
        if None not in values:
            known.append(words.format(text.amount(sum(filter(None, values)))))
    return counted(len(links), "link") + (f" ({', '.join(known)})" if known else "")


def notes(found: BuildList) -> Iterator[str]:
    """Say what the order and the figures hold for."""
    if found.added:
        yield (
            f"The order buys the most {_UNITS[found.by]} soonest; it is the best found, not proved. "
            f"Beside each link is the {found.figure} once it and those above it are built."
        )
    if found.added and found.removed:
        yield "Old links stay until all new ones are built, so for a while a node may need more ports."
    yield f"Figures hold for {', '.join(found.attacks)}, from {counted(found.trials, 'trial')}."
    yield from text.holds_for(found.basis)
    if found.added and any(attack.startswith("worst") for attack in found.attacks):
        yield "Between the two plans, worst is searched only briefly, so a figure may be a little high."


def _known_as(node: str, label: str) -> str:
    return node if label in ("", node) else f"{label} ({node})"
