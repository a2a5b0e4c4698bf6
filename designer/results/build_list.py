"""The links to add and to remove on the way from one plan to another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from designer.results.codec import INLINE, OMITTED, to_json
from designer.results.metrics import Metric
from designer.results.risk import Risk
from designer.results.values import Basis, Estimate
from designer.topology import Direction, Ints, Plan, geography

if TYPE_CHECKING:
    import pandas as pd

    from designer.sources.buildable import Candidates


@dataclass(frozen=True)
class Link:
    """One link, by the ids of its ends. Its length is the whole straight line, even if it is one-way."""

    cyber: str
    physical: str
    cyber_label: str
    physical_label: str
    direction: str
    kilometres: float | None
    cost: float | None

    @classmethod
    def lacking(cls, plan: Plan, other: Plan, quotes: Candidates | None = None) -> tuple[Link, ...]:
        """Return the links of `plan` that `other` lacks, in the order of `rows_lacking`."""
        cyber, physical, lengths = plan.cyber, plan.physical, geography.link_kilometres(plan)
        costs = {}
        if quotes and quotes.costs is not None:
            offers = np.column_stack([quotes.links, quotes.directions])
            costs = dict(zip(map(tuple, offers.tolist()), quotes.costs.tolist(), strict=True))
        links = []
        for row in rows_lacking(plan, other):
            at_cyber, at_physical = pair = tuple(plan.links[row].tolist())
            ids = cyber.ids[at_cyber], physical.ids[at_physical]
            labels = cyber.labels[at_cyber], physical.labels[at_physical]
            km = None if math.isnan(lengths[row]) else float(lengths[row])
            direction = Direction(int(plan.directions[row]))
            cost = costs.get((*pair, direction), costs.get((*pair, Direction.BOTH)))
            links.append(cls(*ids, *labels, direction.text, km, cost))
        return tuple(links)

    @staticmethod
    def total_cost(links: Sequence[Link]) -> float | None:
        """Return the sum of the links' costs, or None if one is not known."""
        costs = [link.cost for link in links if link.cost is not None]
        return math.fsum(costs) if costs and len(costs) == len(links) else None


def rows_lacking(plan: Plan, other: Plan) -> Ints:
    """Return the rows of `plan.links` that `other`, on the same networks, lacks in that direction."""
    weights = np.array([4 * len(plan.physical), 4])  # One integer for a link's two ends and its direction.
    own, theirs = (each.links @ weights + each.directions for each in (plan, other))
    return np.flatnonzero(~np.isin(own, theirs))


@dataclass(frozen=True)
class Addition:
    """A link to build, and the old plan's values with this link and all before it, if measured."""

    link: Annotated[Link, INLINE]
    robustness: Estimate | None  # The value of the first metric, whatever that is.
    served_mw: float | None = None  # The mean load served; under several attacks, the lowest of their means.

    @property
    def figure(self) -> Estimate | None:
        """The value by which plans are ranked."""
        return self.robustness


@dataclass(frozen=True, repr=False)
class BuildList:
    """What `diff` found. Its values are those by which `compare` ranks plans.

    Attributes:
        old: The name of the plan that is built.
        new: The name of the plan to reach.
        added: The links to build, in order. All old links stay until the last is built.
        removed: The links to take out after that.
        by: The unit of price by which the additions are ordered: `cost`, `kilometres` or `links`.
        before: The value of the old plan.
        after: The value of the new plan.
        figure: The key of the metric of `before` and `after`, such as `robustness` or `score`.
        attacks: The attacks for which the values hold.
        trials: The number of trials of each attack that is sampled.
        plan: The new plan.
        basis: The total load and the control centres, if the model counts load.
        exact: Whether the values are exact, because nothing was sampled.
        model: The name of the model of failure.
        metrics: The descriptions of the metrics that were measured.
        old_by_model: Under events, the risk of the old plan under each model; `new_by_model` likewise.
    """

    old: str
    new: str
    added: tuple[Addition, ...]
    removed: tuple[Link, ...]
    by: str
    before: Estimate
    after: Estimate
    figure: str
    attacks: tuple[str, ...]
    trials: int
    plan: Annotated[Plan, OMITTED]
    basis: Basis | None = None
    exact: bool = False
    model: str = "giant"
    metrics: tuple[Metric, ...] = ()
    old_by_model: tuple[Risk, ...] = ()
    new_by_model: tuple[Risk, ...] = ()

    def __repr__(self) -> str:
        return f"<BuildList from {self.old} to {self.new}: +{len(self.added)}, -{len(self.removed)} links>"

    def to_dict(self) -> dict[str, Any]:
        """Return everything as JSON values, as `designer diff --json` prints it."""
        return dict(to_json(self))

    @property
    def table(self) -> pd.DataFrame:
        """One row a link, the additions first, with their `order` and the totals `_so_far`."""
        import pandas as pd

        links = [*(each.link for each in self.added), *self.removed]
        frame = pd.DataFrame(map(vars, links), columns=list(Link.__dataclass_fields__))
        frame = frame.astype({"kilometres": float, "cost": float})
        count = len(self.added)
        frame.insert(0, "action", ["add"] * count + ["remove"] * len(self.removed))
        frame.insert(1, "order", pd.Series(range(1, count + 1), dtype="Int64"))
        for column in ("kilometres", "cost"):
            frame[f"{column}_so_far"] = frame[column][:count].cumsum(skipna=False)
        values = [each.robustness and each.robustness.value for each in self.added]
        frame[f"{self.figure}_so_far"] = pd.Series(values, dtype=float)
        if self.basis and not self.new_by_model:
            frame["served_mw_so_far"] = pd.Series([each.served_mw for each in self.added], dtype=float)
        return frame
