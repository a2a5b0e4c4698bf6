"""Matching the ids of one file with those of another."""

import unicodedata
from collections.abc import Iterable, Mapping

JOINT = "--"  # Between the two ends in the name of an edge or a link.


def by_label(labels: Iterable[str]) -> dict[str, list[int]]:
    """Return the positions of the nodes that have each label. The labels are in Unicode's form NFC."""
    labelled: dict[str, list[int]] = {}
    for position, label in enumerate(labels):
        if label:
            labelled.setdefault(unicodedata.normalize("NFC", label), []).append(position)
    return labelled


def find_node(node: str, positions: Mapping[str, int]) -> int | None:
    r"""Look up an id from another file, whose program may have stored accents apart from their letters.

    >>> find_node("Ko\u0308ln", {"Köln": 0})
    0
    """
    if node in positions:
        return positions[node]
    spellings = (unicodedata.normalize("NFC", node), unicodedata.normalize("NFD", node))
    return next((positions[spelling] for spelling in spellings if spelling in positions), None)
