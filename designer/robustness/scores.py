"""The figures by which plans are ranked, as JSON values."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from designer.model import LAYERS, Direction, Floats, Plan, geography
from designer.robustness.estimates import Estimate, areas, estimate, threshold, threshold_interval


@dataclass(frozen=True)
class Score:
    """What trials showed of one plan. Only each trial's area is kept, for the paired differences."""

    plan: Plan
    layouts: int
    areas: Floats
    shares: Estimate  # Over points and layers.
    p_inf: Estimate

    @classmethod
    def of(cls, plan: Plan, layouts: int, shares: Floats, standing: Floats) -> "Score":
        """Reduce the surviving shares, and whether the pair was left standing, of every trial and point."""
        return cls(plan, layouts, areas(shares), estimate(shares, layouts), estimate(standing, layouts))

    def figures(self) -> dict[str, Any]:
        """Give the robustness and the threshold, with their intervals."""
        robustness = estimate(self.areas, self.layouts)
        return {
            "robustness": float(robustness.mean),
            "robustness_interval": robustness.interval(),
            "p_c": threshold(self.p_inf.mean),
            "p_c_interval": threshold_interval(self.p_inf),
        }

    def curve(self) -> list[dict[str, Any]]:
        """Give one row for each value of p."""
        points = len(self.p_inf.mean)
        return [
            {
                "p": point / (points - 1),
                **{layer: float(self.shares.mean[point, index]) for index, layer in enumerate(LAYERS)},
                "p_inf": float(self.p_inf.mean[point]),
                **{f"{layer}_interval": self.shares.interval(point, i) for i, layer in enumerate(LAYERS)},
                "p_inf_interval": self.p_inf.interval(point),
            }
            for point in range(points)
        ]

    def lead_over(self, other: "Score") -> dict[str, Any]:
        """Compare robustness trial by trial, which cancels the luck of the attacks that both met."""
        lead = estimate(self.areas - other.areas, max(self.layouts, other.layouts))
        interval = lead.interval(low=-1)
        return {
            "over": other.plan.name,
            "difference": float(lead.mean),
            "interval": interval,
            "beyond_noise": interval is not None and interval[0] > 0,
        }


def ranked(scores: list[Score]) -> list[tuple[Score, dict[str, Any]]]:
    """Sort scores, best first, each with its name, its figures and its lead over the next."""
    order = sorted(scores, key=lambda score: -score.areas.mean())
    return [
        (score, {"name": score.plan.name, **score.figures(), "lead": behind and score.lead_over(behind)})
        for score, behind in zip_longest(order, order[1:])
    ]


def costs(plan: Plan) -> dict[str, Any]:
    """Give what a plan costs in links, ports, cable and autonomous nodes. A one-way link is half a cable."""
    lengths = geography.link_kilometres(plan) * np.where(plan.directions == Direction.BOTH, 1, 0.5)
    unknown = int(np.isnan(lengths).sum())
    return {
        "links": plan.cost,
        "kilometres": float(np.nansum(lengths)) if unknown < len(lengths) else None,
        "links_without_length": unknown,
        "most_links": {layer: int(plan.inter_degrees(layer).max()) for layer in LAYERS},
        "autonomous": {layer: len(plan.autonomous[layer]) for layer in LAYERS},
    }
