"""The chart of a frontier: each plan's first metric against its price."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, StrMethodFormatter

from designer.report.figures.style import GREY, INK, PALETTE, label_axes, literal, new_figure
from designer.report.frontier_text import AXES
from designer.report.text import metrics_of, wording_of
from designer.results.frontier import Frontier, Point

_TICK_FORMAT = "{x:,.10g}"
_LOG_RATIO = 10  # Prices that differ by more than this factor get a logarithmic axis.
_GAP_X, _GAP_Y = 0.16, 0.05  # Labels nearer than these shares of the axes would cover each other.


def frontier_figure(frontier: Frontier) -> Figure:
    """Draw the optimised plans as a line with its knee ringed, and the others as points."""
    figure = new_figure(9, 4.2)
    axes, points = figure.subplots(), (*frontier.plans, *frontier.strategies)
    for point in points:
        is_optimised = point in frontier.plans
        colour = PALETTE[0] if is_optimised or (point.efficient and not frontier.plans) else GREY
        price, value = _place(point)
        axes.plot([price] * 2, point.figure.interval or [value] * 2, color=colour, lw=1)
        axes.plot(price, value, "o" if is_optimised else "s", color=colour, markersize=5, zorder=3)
        if point.name == frontier.knee:
            axes.plot(price, value, "o", markersize=14, fillstyle="none", color=PALETTE[1], mew=1.5)
    prices, count = [point.whole_price for point in points], len(frontier.plans)
    axes.plot(prices[:count], [point.figure.value for point in frontier.plans], color=PALETTE[0])
    for name, bound in wording_of(frontier.comparison).references(frontier.comparison).items():
        axes.axhline(bound.value, color=GREY, linestyle="--", linewidth=1)
        axes.text(0.01, bound.value, name, transform=axes.get_yaxis_transform(), va="bottom", color=GREY)
    if 0 < _LOG_RATIO * min(prices) < max(prices):
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.minorticks_off()
    axes.margins(x=0.14, y=0.12)
    axes.set_xlim(left=max(axes.get_xlim()[0], 0))
    axes.xaxis.set_major_formatter(StrMethodFormatter(_TICK_FORMAT))
    metric, basis = metrics_of(frontier.comparison)[0], frontier.comparison.basis
    label_axes(
        axes, AXES[frontier.by], f"{metric.heading[0].upper()}{metric.heading[1:]} ({metric.direction})"
    )
    if basis and metric.is_share and len(frontier.comparison.by_attack) == 1:
        to_mw_and_back = (lambda y: np.multiply(y, basis.load_mw), lambda y: np.divide(y, basis.load_mw))
        right = axes.secondary_yaxis("right", functions=to_mw_and_back)
        right.set_ylabel("MW served", color=INK)
        right.tick_params(colors=GREY, labelsize="small")
        right.yaxis.set_major_formatter(StrMethodFormatter(_TICK_FORMAT))
    _label(axes, points, frontier.knee)
    return figure


def _place(point: Point) -> tuple[float, float]:
    return point.whole_price, point.figure.value


def _label(axes: Axes, points: tuple[Point, ...], knee: str | None) -> None:
    """Write each plan's name below and to the right of its point, and lower if another name is there."""
    taken: list[tuple[float, float]] = []
    for point in sorted(points, key=lambda point: -point.figure.value):
        x, y = (axes.transScale + axes.transLimits).transform(_place(point))
        x, y = x + 0.014, y - 0.03
        while any(abs(x - across) < _GAP_X and abs(y - up) < _GAP_Y - 1e-9 for across, up in taken):
            y -= _GAP_Y / 4
        taken.append((x, y))
        name = literal(point.name, 24) + (" (knee)" if point.name == knee else "")
        axes.text(x, y, name, transform=axes.transAxes, color=INK, fontsize="small", va="center")
