"""A comparison's charts: the survival of each layer, and the load served or the chance of standing."""

from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from designer.report.figures.service import draw_means, draw_spread
from designer.report.figures.style import GREY, Look, inline_svg, label_axes, literal, new_figure
from designer.report.text import megawatts
from designer.results.ranking import CurvePoint, RankedPlan
from designer.results.values import Interval, Shares
from designer.topology import LAYERS, Layer

_MOST_POINTS = 401  # No chart shows more than this, and every point adds to the page.
_MARKERS = 8  # On each curve.
_THEORY: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 1}
_THRESHOLD: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 1.5}
_LEGEND_CHARACTERS = 130  # In a row.
_ACROSS = "Share of targets that the attack spares, p"

_Figure = tuple[float, Interval | None]
_Point = TypeVar("_Point", bound=Shares)


def comparison_figure(ranking: Sequence[RankedPlan]) -> Figure:
    """Draw the charts side by side over one legend, for a paper."""
    keys: list[Line2D | Patch] = [Line2D([], [], **_line(rank)) for rank in range(len(ranking))]
    labels = [literal(plan.name) for plan in ranking]
    if ranking[0].robustness.interval and not ranking[0].served:
        keys.append(Patch(color=GREY, alpha=0.25, linewidth=0))
        labels.append("95% interval")
    if any(plan.theory for plan in ranking):
        keys.append(Line2D([], [], color=GREY, **_THEORY))
        labels.append("theory")
    if not ranking[0].basis:
        keys.append(Line2D([], [], color=GREY, marker="o", linestyle="", **_THRESHOLD))
        labels.append("threshold $p_c$")
    columns = min(len(labels), _LEGEND_CHARACTERS // (max(map(len, labels)) + 7))
    charts = _charts(ranking)
    figure = new_figure(11, 3.6 + 0.22 * ceil(len(labels) / columns))
    for axes, (title, draw) in zip(figure.subplots(1, len(charts)), charts.items(), strict=True):
        draw(axes, ranking)
        axes.set_title(title, loc="left", fontsize="medium", fontweight="bold")
    legend = figure.legend(keys, [""] * len(keys), loc="outside lower center", ncols=columns, frameon=False)
    for entry, label in zip(legend.get_texts(), labels, strict=True):
        entry.set_text(label)  # Given to `legend`, a name that starts with "_" may be dropped.
    return figure


def page_charts(ranking: Sequence[RankedPlan]) -> dict[str, str]:
    """Draw each chart alone, as SVG under its title. The plan at rank N has the class `plan-N`."""
    charts, drawn = {}, _charts(ranking)
    for title, draw in drawn.items():
        figure = new_figure(3.9 if len(drawn) > 2 else 5, 3.6)
        draw(figure.subplots(), ranking)
        charts[title] = inline_svg(figure, title)
    return charts


def _draw_survival(layer: Layer, axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    def survival(point: CurvePoint) -> _Figure:
        return point.of(layer), point.cyber_interval if layer == "cyber" else point.physical_interval

    _draw_curves(axes, ranking, survival)
    label_axes(axes, _ACROSS, f"Share of {layer} nodes that survive")
    for rank, plan in enumerate(ranking):
        if theory := plan.theory:
            p, shares = zip(*((point.p, point.of(layer)) for point in _thinned(theory.curve)), strict=True)
            axes.plot(p, shares, color=Look.of_rank(rank).colour, gid=f"plan-{rank} theory", **_THEORY)


def _draw_served(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    _draw_curves(axes, ranking, lambda point: (point.served or 0, point.served_interval))
    totals = {plan.basis.load_mw for plan in ranking if plan.basis}
    whole = f"the {megawatts(*totals)} MW" if len(totals) == 1 else "the load"
    label_axes(axes, _ACROSS, f"Share of {whole} served")


def _draw_standing(axes: Axes, ranking: Sequence[RankedPlan]) -> None:
    _draw_curves(axes, ranking, lambda point: (point.p_inf, point.p_inf_interval))
    label_axes(axes, _ACROSS, r"Share of trials left standing, $p_\mathrm{inf}$")
    axes.axhline(0.5, color=GREY, linewidth=0.6)
    for rank, plan in enumerate(ranking):
        if p_c := plan.p_c:
            marks: dict[str, Any] = {"color": Look.of_rank(rank).colour, "gid": f"plan-{rank} threshold"}
            axes.plot([p_c.value] * 2, [0, 0.5], linestyle=":", linewidth=1.2, **marks)
            axes.plot(p_c.value, 0.5, "o", zorder=4, **_THRESHOLD, **marks)


def _draw_curves(axes: Axes, ranking: Sequence[RankedPlan], pick: Callable[[CurvePoint], _Figure]) -> None:
    for rank, plan in enumerate(ranking):
        curve = _thinned(plan.curve)
        p, tag = [point.p for point in curve], f"plan-{rank}"
        values, intervals = zip(*map(pick, curve), strict=True)
        spacing = max(len(curve) // _MARKERS, 1)
        axes.plot(
            p,
            values,
            markevery=(spacing * rank // len(ranking), spacing),  # Staggered, for curves that coincide.
            zorder=3 - rank / len(ranking),
            gid=tag,
            **_line(rank),
        )
        if plan.robustness.interval:
            low, high = np.transpose(intervals)
            colour = Look.of_rank(rank).colour
            axes.fill_between(p, low, high, color=colour, alpha=0.2, linewidth=0, gid=f"{tag} band")
    axes.set(xlim=(-0.015, 1.015), ylim=(-0.015, 1.015))


def _line(rank: int) -> dict[str, Any]:
    look = Look.of_rank(rank)
    return {"color": look.colour, "marker": look.marker, "markersize": 4, "linewidth": 1.5}


def _thinned(curve: Sequence[_Point]) -> list[_Point]:
    return [curve[at] for at in np.linspace(0, len(curve) - 1, min(len(curve), _MOST_POINTS), dtype=int)]


def _charts(ranking: Sequence[RankedPlan]) -> dict[str, Callable[[Axes, Sequence[RankedPlan]], None]]:
    """What the plans are ranked by comes first."""
    if ranking[0].served:
        return {
            "Between no control and ideal control": draw_means,
            "From the worst trial to the best": draw_spread,
        }
    layers = {f"{layer.capitalize()} layer": partial(_draw_survival, layer) for layer in LAYERS}
    return (
        {"Load served": _draw_served, **layers}
        if ranking[0].basis
        else {**layers, "Chance of standing": _draw_standing}
    )
