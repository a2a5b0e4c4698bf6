"""A comparison's charts: the survival of each layer, the chance of no collapse, and the load served."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import ceil
from typing import Any, NamedTuple, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from designer.formatting import quantity
from designer.report.figures.style import GREY, Look, inline_svg, label_axes, literal, new_figure
from designer.report.text import wording_of
from designer.results import Comparison
from designer.results.ranking import CurvePoint, RankedPlan
from designer.results.values import Interval, Shares
from designer.topology import Layer

_MOST_POINTS = 401  # No chart shows more than this, and every point adds to the page.
_MOST_SMALL = 4  # Attacks whose small sizes get a chart.
_SMALL_SIZE = 0.2  # The share of the targets at which such a chart ends.
_MARKERS = 8  # On each curve.
_THEORY: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 1}
_THRESHOLD: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 1.5}
_LEGEND_CHARACTERS = 130  # In a row.
_X_LABEL = "Share of targets that the attack spares, p"

_Value = tuple[float, Interval | None]
_Point = TypeVar("_Point", bound=Shares)


class Chart(NamedTuple):
    """A kind of chart that a model can ask for."""

    title: str
    draw: Callable[[Axes, Sequence[RankedPlan]], None]
    note: str  # How to read it.
    keys: tuple[str, ...] = ()  # What its legend may need: `interval`, `theory` or `threshold`.


def charts_of(comparison: Comparison) -> list[tuple[Chart, Sequence[RankedPlan]]]:
    """Return the model's charts, or else one for each attack, and then those of small attacks."""
    about, ranking = wording_of(comparison), comparison.ranking
    charts, small = [], []
    for under in comparison.by_attack:
        rows = tuple(replace(plan, curve=under.of(plan.name).curve or plan.curve) for plan in ranking)
        if about.attack_chart and under.ranking[0].curve:
            charts.append((CHARTS[about.attack_chart]._replace(title=f"Under {under.attack}"), rows))
        if not under.ranking[0].outcome and (under.ranking[0].curve or len(comparison.by_attack) == 1):
            small.append((Chart(f"Small attacks: {under.attack}", _draw_small_attacks, _SMALL), rows))
    return [*(charts or [(CHARTS[name], ranking) for name in about.charts]), *small[:_MOST_SMALL]]


def legend_keys(comparison: Comparison) -> list[str]:
    """Return those of `interval`, `theory` and `threshold` that the charts of a comparison show."""
    keys = {key for chart, _ in charts_of(comparison) for key in chart.keys}
    if not comparison.ranking[0].robustness.interval:
        keys.discard("interval")
    if not any(plan.theory for plan in comparison.ranking):
        keys.discard("theory")
    return [key for key in ("interval", "theory", "threshold") if key in keys]


def comparison_figure(comparison: Comparison) -> Figure:
    """Draw the charts, up to three in a row, over one legend, for a paper."""
    others = {
        "interval": (Patch(color=GREY, alpha=0.25, linewidth=0), "95% interval"),
        "theory": (Line2D([], [], color=GREY, **_THEORY), "theory"),
        "threshold": (Line2D([], [], color=GREY, marker="o", linestyle="", **_THRESHOLD), "threshold $p_c$"),
    }
    names = [literal(plan.name) for plan in comparison.ranking]
    plans = [(Line2D([], [], **Look.of_rank(rank).line), name) for rank, name in enumerate(names)]
    keys, labels = zip(*plans, *(others[key] for key in legend_keys(comparison)), strict=True)
    columns = min(len(labels), _LEGEND_CHARACTERS // (max(map(len, labels)) + 7))
    charts = charts_of(comparison)
    across = 2 if len(charts) in (2, 4) else 3
    rows = ceil(len(charts) / across)
    figure = new_figure(11, 3.6 * rows + 0.22 * ceil(len(labels) / columns))
    for number, (chart, ranking) in enumerate(charts, 1):
        chart.draw(axes := figure.add_subplot(rows, min(len(charts), across), number), ranking)
        axes.set_title(literal(chart.title), loc="left", fontsize="medium", fontweight="bold")
    legend = figure.legend(keys, [""] * len(keys), loc="outside lower center", ncols=columns, frameon=False)
    for entry, label in zip(legend.get_texts(), labels, strict=True):
        entry.set_text(label)  # Given to `legend`, a name that starts with "_" may be dropped.
    return figure


def page_charts(comparison: Comparison) -> list[tuple[Chart, str]]:
    """Return each chart with its SVG. The plan at rank N has the class `plan-N`."""
    charts, drawn = charts_of(comparison), []
    for number, (chart, ranking) in enumerate(charts):
        figure = new_figure(3.9 if len(charts) > 2 else 5, 3.6)
        chart.draw(figure.subplots(), ranking)
        drawn.append((chart, inline_svg(figure, f"chart-{number}")))
    return drawn


def _draw_survival(layer: Layer, axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    def survival(point: CurvePoint) -> _Value:
        return point.of(layer), point.cyber_interval if layer == "cyber" else point.physical_interval

    _draw_curves(axes, ranking, survival)
    label_axes(axes, _X_LABEL, f"Share of {layer} nodes that survive")
    for rank, plan in enumerate(ranking):
        if theory := plan.theory:
            p, shares = zip(*((point.p, point.of(layer)) for point in _thinned(theory.curve)), strict=True)
            axes.plot(p, shares, color=Look.of_rank(rank).colour, gid=f"plan-{rank} theory", **_THEORY)


def _draw_served(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    _draw_curves(axes, ranking, lambda point: (point.served or 0, point.served_interval))
    totals = {plan.basis.load_mw for plan in ranking if plan.basis}
    whole = f"the {quantity(*totals)} MW" if len(totals) == 1 else "the load"
    label_axes(axes, _X_LABEL, f"Share of {whole} served")


def _draw_no_collapse(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    _draw_curves(axes, ranking, lambda point: (point.p_inf, point.p_inf_interval))
    label_axes(axes, _X_LABEL, r"Share of trials left standing, $p_\mathrm{inf}$")
    axes.axhline(0.5, color=GREY, linewidth=0.6)
    for rank, plan in enumerate(ranking):
        if p_c := plan.p_c:
            marks: dict[str, Any] = {"color": Look.of_rank(rank).colour, "gid": f"plan-{rank} threshold"}
            axes.plot([p_c.value] * 2, [0, 0.5], linestyle=":", linewidth=1.2, **marks)
            axes.plot(p_c.value, 0.5, "o", zorder=4, **_THRESHOLD, **marks)


def _draw_small_attacks(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    """Draw the mean loss against the share of the targets that fail, at the smallest sizes."""
    for rank, plan in enumerate(ranking):
        curve = _thinned(plan.curve[::-1][: 1 + ceil(_SMALL_SIZE * (len(plan.curve) - 1))])
        left = [plan.basis.megawatts(at.served or 0) if plan.basis else 100 * at.physical for at in curve]
        sizes, style = [100 * (1 - point.p) for point in curve], Look.of_rank(rank).line
        marks = (0.1 * rank / len(ranking), 0.1)  # Staggered, for curves that coincide.
        axes.plot(sizes, np.subtract(left[0], left), markevery=marks, gid=f"plan-{rank}", **style)
    lost = "Mean load lost, MW" if ranking[0].basis else "Physical nodes lost, %"
    label_axes(axes, "Targets that fail, %", lost)


def _draw_means(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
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


def _draw_spread(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    """Draw the chance of serving no more than each share of the load."""
    for rank, plan in enumerate(ranking):
        chances, style = np.linspace(0, 1, len(plan.percentiles)), Look.of_rank(rank).line
        marks = (1 + 10 * rank // len(ranking), 10)  # Staggered, for curves that coincide.
        axes.plot(plan.percentiles, chances, markevery=marks, gid=f"plan-{rank}", **style)
    axes.axvline(0.5, color=GREY, linewidth=0.6)
    axes.set(xlim=(-0.015, 1.015), ylim=(-0.015, 1.015))
    label_axes(axes, "Share of the load served", "Chance of serving no more")


def _draw_exceedance(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    """Draw how often each size of loss is exceeded. Both axes are logarithmic, so zeros are left out."""
    for rank, plan in enumerate(ranking):
        points = [(at.event_mwh, at.frequency) for at in plan.exceedance if at.event_mwh and at.frequency]
        if points:
            axes.loglog(*np.transpose(points), gid=f"plan-{rank}", **Look.of_rank(rank).line)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda value, _: quantity(value))
    label_axes(axes, "Unserved energy of one event, MWh", "Times a year that more is lost")


def _draw_curves(axes: Axes, ranking: Sequence[RankedPlan], pick: Callable[[CurvePoint], _Value]) -> None:
    for rank, plan in enumerate(ranking):
        curve, look = _thinned(plan.curve), Look.of_rank(rank)
        p, tag = [point.p for point in curve], f"plan-{rank}"
        values, intervals = zip(*map(pick, curve), strict=True)
        spacing = max(len(curve) // _MARKERS, 1)
        marks = (spacing * rank // len(ranking), spacing)  # Staggered, for curves that coincide.
        axes.plot(p, values, markevery=marks, zorder=3 - rank / len(ranking), gid=tag, **look.line)
        if plan.robustness.interval:
            low, high = np.transpose(intervals)
            axes.fill_between(p, low, high, color=look.colour, alpha=0.2, linewidth=0, gid=f"{tag} band")
    axes.set(xlim=(-0.015, 1.015), ylim=(-0.015, 1.015))


def _thinned(curve: Sequence[_Point]) -> list[_Point]:
    return [curve[at] for at in np.linspace(0, len(curve) - 1, min(len(curve), _MOST_POINTS), dtype=int)]


_OVER_P = "Read from right to left: at p = 1 nothing is attacked, and at p = 0 all the targets fail."
_SMALL = "Small attacks are read from left to right. They leave out what a plan loses with no attack."
_STANDING = "The two networks stand if each keeps {min_share:.4g}% of its nodes, and two at least."
_MEANS = "Thick lines are 95% intervals. Trials are paired, so a lead can be real where these overlap."
CHARTS = {
    "cyber": Chart("Cyber layer", partial(_draw_survival, "cyber"), _OVER_P, ("interval", "theory")),
    "physical": Chart("Physical layer", partial(_draw_survival, "physical"), _OVER_P, ("interval", "theory")),
    "standing": Chart("Chance of standing", _draw_no_collapse, _STANDING, ("interval", "threshold")),
    "served": Chart("Load served", _draw_served, _OVER_P, ("interval",)),
    "means": Chart("Between no control and ideal control", _draw_means, _MEANS),
    "spread": Chart("From the worst trial to the best", _draw_spread, ""),
    "exceedance": Chart("How often a loss is exceeded", _draw_exceedance, "Lower is better."),
}
