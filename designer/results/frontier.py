"""A comparison seen as robustness against cost."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any

from designer.results.codec import INLINE, OMITTED, to_json
from designer.results.comparison import Comparison
from designer.results.ranking import Contingency
from designer.results.risk import Risk
from designer.results.values import Costs, Estimate
from designer.topology import Plan

if TYPE_CHECKING:
    import pandas as pd

STRATEGY = "frontier"  # The strategy of the plans which `frontier` finds.
KEPT = "kept"  # The strategy under which the existing plan, which they all extend, is listed.


@dataclass(frozen=True)
class Point:
    """One plan, and its `price` in the frontier's unit. It is `efficient` if no plan as cheap is better."""

    name: str
    strategy: str
    costs: Annotated[Costs, INLINE]
    price: float
    robustness: Estimate
    efficient: bool
    score: Estimate | None = None
    served_mw: float | None = None
    served: Estimate | None = None
    share_of_gap: Estimate | None = None
    contingencies: tuple[Contingency, ...] = ()
    by_model: tuple[Risk, ...] = ()
    whole_price: Annotated[float, OMITTED] = 0  # By `Costs.whole`. Plans are compared and shown by this.
    plan: Annotated[Plan | None, OMITTED] = field(default=None, compare=False, repr=False)

    @property
    def figure(self) -> Estimate:
        """The value by which the plan is ranked."""
        return self.score or self.robustness

    @property
    def worst_losses(self) -> list[float]:
        """The worst loss of each size from 1, as a share."""
        return [worst.worst_loss for worst in self.contingencies]


@dataclass(frozen=True, repr=False)
class Frontier:
    """The best plans found for a series of budgets, beside the plans of the strategies.

    Attributes:
        by: The unit of price: `cost`, `kilometres` or `links`.
        plans: The optimised plans, the cheapest first.
        strategies: The other plans, the cheapest first. A plan that was kept is among them.
        knee: The name of the optimised plan beyond which the gains level off; None if there are none.
            After a search for secure plans, it is among those that lose the least to one failure.
        comparison: The comparison of all these plans on the same trials.
    """

    by: str
    plans: tuple[Point, ...]
    strategies: tuple[Point, ...]
    knee: str | None
    comparison: Annotated[Comparison, OMITTED]

    @classmethod
    def of(cls, comparison: Comparison, plans: list[Plan] | None = None) -> Frontier:
        """Return the frontier of a comparison. The price is cost or km if all plans have it, else links."""
        rows, by_name = comparison.ranking, {plan.name: plan for plan in plans or ()}
        by, prices = _prices(comparison)
        whole = prices if by == "cost" else [getattr(row.costs.whole, by) for row in rows]
        sign = comparison.metrics[0].sign if comparison.metrics else 1
        values = {row.name: sign * row.figure.value for row in rows}
        points = []
        for row, price, whole_price in zip(rows, prices, whole, strict=True):
            as_cheap = [other for other, its in zip(rows, whole, strict=True) if its <= whole_price]
            shared = {key: value for key, value in vars(row).items() if key in Point.__dataclass_fields__}
            shared["efficient"] = not any(values[other.name] > values[row.name] for other in as_cheap)
            points.append(Point(**shared, price=price, whole_price=whole_price, plan=by_name.get(row.name)))
        points.sort(key=lambda point: (point.whole_price, point.name))
        searched = tuple(point for point in points if point.strategy == STRATEGY)
        others = tuple(point for point in points if point.strategy != STRATEGY)
        least = min((point.worst_losses[:1] for point in searched), default=[])
        safe = tuple(p for p in searched if p.worst_losses[:1] == least or not comparison.secure(p.name))
        return cls(by, searched, others, _knee(safe, values), comparison)

    @property
    def kept(self) -> Point | None:
        """The plan that is built already, if the searches kept one."""
        return next((point for point in self.strategies if point.strategy == KEPT), None)

    @property
    def is_series(self) -> bool:
        """Whether the comparison has a series of budgets, as one from `designer frontier` has."""
        return len(self.plans) > 2

    def __repr__(self) -> str:
        return f"<Frontier: {len(self.plans)} plans by {self.by}, with the knee at {self.knee}>"

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the comparison's detail as JSON values, as `designer frontier` prints it."""
        comparison, options = self.comparison, self.comparison.provenance.options
        about = {"name": comparison.name, "attacks": list(options.attacks), "trials": options.trials}
        about |= {"model": comparison.model, "metrics": to_json(comparison.metrics)}
        best = to_json(comparison.ranking[0])
        about |= {key: best[key] for key in best if key.startswith(("basis", "no_control", "ideal_control"))}
        return about | dict(to_json(self))

    @property
    def table(self) -> pd.DataFrame:
        """The comparison's table in the frontier's order, with `price`, `efficient` and `knee`."""
        points = {point.name: point for point in (*self.plans, *self.strategies)}
        frame = self.comparison.table.set_index("name").loc[list(points)].reset_index()
        frame.insert(2, "price", [point.price for point in points.values()])
        frame = frame.drop(columns=[column for column in frame if str(column).startswith("lead")])
        return frame.assign(efficient=[p.efficient for p in points.values()], knee=frame["name"] == self.knee)


def _prices(comparison: Comparison) -> tuple[str, list[float]]:
    rows = comparison.ranking
    costs = [origin.parameters.get("cost") for origin in comparison.provenance.plans]
    lengths = [None if row.costs.links_without_length else row.costs.kilometres for row in rows]
    searched = [each.parameters for each in comparison.provenance.plans if each.strategy == STRATEGY]
    if rows[0].served and searched and "total_km" not in searched[0]:
        lengths = []  # Under a power flow the question is how few links will do.
    for by, prices in (("cost", costs), ("kilometres", lengths)):
        if len(known := [price for price in prices if isinstance(price, int | float)]) == len(rows):
            return by, known
    return "links", [row.costs.links for row in rows]


def _knee(points: tuple[Point, ...], values: dict[str, float]) -> str | None:
    """Return the name of the plan furthest above the line from the cheapest to the best (Kneedle)."""
    if not points:
        return None
    first, best = points[0], max(points, key=lambda point: values[point.name])
    slope = (values[best.name] - values[first.name]) / (best.whole_price - first.whole_price or 1)
    upto = points[points.index(best) :: -1]  # In a tie the dearest wins, since gains have not levelled off.
    return max(upto, key=lambda point: round(values[point.name] - slope * point.whole_price, 12)).name
