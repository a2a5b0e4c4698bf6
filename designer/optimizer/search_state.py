"""The inputs of the compiled moves: the constraints as arrays, the new links, and the limits of one step."""

import math
from typing import NamedTuple

import numpy as np

from designer.optimizer.candidates import port_ends, supported_ends
from designer.optimizer.constraints import Constraints
from designer.optimizer.loss_table import LossTable
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Mask, geography
from designer.topology.plan_arrays import Csr

_NEARBY_RANGE = (8, 32)  # The fewest and the most nearby partners that are listed for each node.
_NEARBY_TOTAL = 2_000_000  # The number to list for all nodes together, within that range.
_FAR_SHARE = 0.4  # For a small plan. In a large plan, a far partner that looks best is mostly noise.
_PROPOSALS_PER_LINK = 20
_PROPOSALS_RANGE = (3_000, 1_200_000)  # The fewest and the most in one step.
_MOVED_SHARE = 0.25  # The largest share of the links that one step may move.
_RESERVE_SHARE = 0.002  # Of the price of the new links.
_MIN_RATE = 0.0005  # It holds even with no budget, so the cheaper of two equally good links wins.


class LinkLimits(NamedTuple):
    """The constraints on new links, as arrays. A link's code is the one from `CandidateLinks.codes`."""

    spare_ports: Ints  # By node.
    is_supported: Mask  # The nodes that are autonomous, or have a kept link that supports them.
    kept_codes: Ints
    points: Floats  # Each node's position on the unit sphere, shape (nodes, 3).
    max_km: float
    direction: int  # Of a new link, if there is no list.
    has_list: bool  # Whether only the links in `listed_codes` are allowed.
    listed_codes: Ints
    listed_prices: Floats
    nearby: Csr  # Some allowed partners of each node, the cheapest first.
    far_share: float  # The share of new partners that are drawn from the whole layer, not from `nearby`.

    @classmethod
    def of(cls, constraints: Constraints) -> "LinkLimits":
        """Return `constraints` in the form that compiled code can read."""
        candidates, size = constraints.candidates, constraints.kept.size
        listed = np.empty(0, dtype=np.int64) if candidates.listed is None else candidates.listed
        if len(listed):
            per_node, far_share = size, 0.0
        else:
            per_node = int(np.clip(_NEARBY_TOTAL // size, *_NEARBY_RANGE))
            far_share = (
                1.0 if candidates.places is None else _FAR_SHARE * max(1 - min_z_score_for(size) / 2.5, 0)
            )
        of_cyber, _ = candidates.cheapest_links(0, per_node, stream(0, "fitting"))
        of_physical, _ = candidates.cheapest_links(1, per_node, stream(0, "fitting"))
        nodes, partners = np.concatenate([of_cyber[:, :2], of_physical[:, 1::-1]]).T
        places = candidates.places
        return cls(
            spare_ports=constraints.spare_ports,
            is_supported=constraints.is_supported,
            kept_codes=candidates.codes(candidates.links_of(candidates.base)),
            points=np.zeros((size, 3)) if places is None else geography.unit_vectors(places),
            max_km=candidates.max_km * (1 + 1e-12),  # So that rounding never rules out an existing link.
            direction=candidates.direction,
            has_list=candidates.listed is not None,
            listed_codes=listed,
            listed_prices=candidates.prices(candidates.decoded(listed)),
            nearby=Csr.of(nodes, partners, size),
            far_share=far_share,
        )


class SearchState(NamedTuple):
    """The new links during one step. The moves change `links` and the two counts in place."""

    links: Ints  # Shape (links, 3). If the number of links may change, unused rows hold -1.
    links_at: Csr  # For each node, the rows of `links` that held its links at the start of the step.
    used_ports: Ints  # The number of ports that new links take at each node now.
    supporting_links: Ints  # The number of new links that support each node now.
    table: LossTable  # The moves update its `support_counts` too.

    @classmethod
    def of(cls, links: Ints, table: LossTable, is_open: bool) -> "SearchState":
        """Return the state for a copy of `links`. If `is_open`, add unused rows for more links."""
        size = len(table.losses) - 1
        unused = np.full((len(links) // 2 + 1 if is_open else 0, 3), -1)
        return cls(
            links=np.concatenate([links, unused]).astype(np.int64),
            links_at=Csr.of(links[:, :2].ravel(), np.arange(len(links)).repeat(2), size),
            used_ports=np.bincount(port_ends(links), minlength=size),
            supporting_links=np.bincount(supported_ends(links), minlength=size),
            table=table,
        )


class StepLimits(NamedTuple):
    """How much one step may try, change and spend."""

    proposals: int
    max_moved: int  # The step ends once it has moved this many links.
    min_z_score: float  # A move must gain by this many standard errors.
    is_open: bool  # Whether the number of links may change.
    slack: float  # What is left of the budget.
    reserve: float  # The slack that the search aims to leave, so that it can always pay for a move.
    loss_per_price: float  # The sum of all marginal losses, divided by the price of the new links.
    # The shadow price of the budget, when the slack equals the reserve; more slack lowers it. For each unit
    # that a move spends, it must gain the shadow price times `loss_per_price`.
    rate: float
    min_rate: float
    only_secures: bool = False  # Whether each move must lower the penalty, or else free some budget.

    @classmethod
    def of(cls, constraints: Constraints, links: Ints, losses: Ints, rate: float) -> "StepLimits":
        """Return the limits of a step that starts from the new `links`."""
        min_z_score = min_z_score_for(constraints.kept.size)
        count = max(len(links), 1)
        spent = float(constraints.candidates.prices(links).sum()) or 1.0
        return cls(
            proposals=int(np.clip(_PROPOSALS_PER_LINK * count, *_PROPOSALS_RANGE)),
            max_moved=math.ceil(_MOVED_SHARE * count),
            min_z_score=min_z_score,
            is_open=constraints.wanted is None,
            slack=max(constraints.slack(links), 0.0),
            reserve=spent * max(_RESERVE_SHARE, 0.5 / count),
            loss_per_price=float(losses.sum() or 1) / spent,
            rate=rate,
            min_rate=0.0 if min_z_score else _MIN_RATE,  # With few cascades, most links would look needless.
        )


def min_z_score_for(size: int) -> float:
    """Return the number of standard errors by which a move must gain, in a plan of `size` nodes.

    It is 0 up to 2,000 nodes. A larger plan gets too few steps to undo the moves that noise has caused.
    """
    return float(np.clip(1.3 * math.log10(size / 2_000), 0, 3))
