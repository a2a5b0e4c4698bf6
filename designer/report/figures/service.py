"""A comparison's charts under a power flow: the mean load served, and its distribution."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from designer.report.figures.style import GREY, Look, label_axes, literal
from designer.results.ranking import RankedPlan


def draw_means(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    """Draw a row for each plan, on a bar from no control to ideal control."""
    for rank, plan in enumerate(ranking):
        look, tag = Look.of_rank(rank), f"plan-{rank}"
        if plan.no_control and plan.ideal_control:
            ends = plan.no_control.value, plan.ideal_control.value
            axes.plot(ends, [rank] * 2, "|:", color=GREY, markersize=14, linewidth=1)
            if rank == 0 and plan.share_of_gap:
                for name, x in zip(("none", "ideal"), ends, strict=True):
                    axes.annotate(
                        name, (x, 0), (0, 10), textcoords="offset points", ha="center", size="small"
                    )
        axes.plot(plan.figure.interval or [np.nan] * 2, [rank] * 2, color=look.colour, linewidth=2, gid=tag)
        axes.plot(plan.figure.value, rank, marker=look.marker, color=look.colour, gid=tag)
    axes.set_yticks(range(len(ranking)), [literal(plan.name, 16) for plan in ranking])
    axes.margins(x=0.08)
    axes.set_ylim(len(ranking) - 0.5, -0.5 - len(ranking) / 20)
    label_axes(axes, "Mean share of the load served", "")


def draw_spread(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    """Draw the chance of serving no more than each share of the load."""
    for rank, plan in enumerate(ranking):
        chances, style = np.linspace(0, 1, len(plan.percentiles)), Look.of_rank(rank).line
        marks = (1 + 10 * rank // len(ranking), 10)  # Staggered, for curves that coincide.
        axes.plot(plan.percentiles, chances, markevery=marks, gid=f"plan-{rank}", **style)
    axes.axvline(0.5, color=GREY, linewidth=0.6)
    axes.set(xlim=(-0.015, 1.015), ylim=(-0.015, 1.015))
    label_axes(axes, "Share of the load served", "Chance of serving no more")
