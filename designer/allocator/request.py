"""What every strategy is given, and the budget that goes into it."""

import math
from dataclasses import dataclass

import numpy as np

from designer.errors import InputError, quoted
from designer.errors.limits import MAX_LINKS
from designer.topology import Floats, Network


@dataclass(frozen=True)
class LinkRequest:
    """Two networks, a number of links that fits them, and the strategy's options."""

    cyber: Network
    physical: Network
    links: int
    random: np.random.Generator
    ordered: bool
    weights: Floats | None
    estimate_coordinates: bool

    @property
    def sizes(self) -> tuple[int, int]:
        """The number of cyber nodes and of physical nodes."""
        return len(self.cyber), len(self.physical)


def link_count(cyber: Network, physical: Network, k: float | None, links: int | None) -> int:
    """Turn a budget into a number of links: `links` itself, or `round(k x the larger size)`."""
    larger, most = max(len(cyber), len(physical)), min(len(cyber) * len(physical), MAX_LINKS)
    if k is not None and links is None:
        asked, count = f"k = {k:g}", k * larger
    elif links is not None and k is None:
        asked, count = f"{links:,} links", links
    else:
        raise InputError("give the budget either as k, the links a node, or as a number of links.")
    if not (-math.inf < count < math.inf and 1 <= round(count) <= most) or (k is None and count % 1):
        raise InputError(
            f"a budget of {asked} is not possible between {quoted(cyber.name)} ({len(cyber):,} nodes) and "
            f"{quoted(physical.name)} ({len(physical):,} nodes). They take from 1 to {most:,} links, which "
            f"is k from {1 / larger:.3g} to {most / larger:g}."
        )
    return round(count)
