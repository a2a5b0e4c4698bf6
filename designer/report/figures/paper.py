"""The published figures, drawn from the result of `reproduce`."""

from collections.abc import Callable, Sequence
from itertools import groupby
from operator import attrgetter, itemgetter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from designer.report.figures.style import GREY, P_LABEL, PALETTE, new_figure, tidy
from designer.reproduction import Reproduction
from designer.reproduction.curves import AgainstDegree, AgainstK
from designer.reproduction.polish import Polish

# Each strategy's name, colour and line style. The line styles are those of the paper.
_SYSTEMS = {
    "regular": ("System 1: regular", PALETTE[0], "-"),
    "random": ("System 2: random", PALETTE[1], "-."),
    "unidirectional": ("System 3: unidirectional", PALETTE[2], "--"),
}


def polish_figure(result: Polish) -> Figure:
    """Draw the chance of serving over half the Polish load, beside the published points."""
    figure = new_figure(8, 4.5)
    axes = figure.subplots()
    for index, (control, group) in enumerate(groupby(result.outcomes, attrgetter("control"))):
        outcomes, colour = list(group), PALETTE[index]
        failed = [each.failed for each in outcomes]
        published = np.array([each.published for each in outcomes], float)
        name = f"{'no' if control == 'none' else control} control"
        axes.plot(failed, [each.more_than_half for each in outcomes], "o-", color=colour, ms=4, label=name)
        axes.plot(failed, published, "s", color=colour, ms=9, mfc="none", label=f"{name}, published")
    axes.set(xlabel="share of the buses that fail")
    axes.set(ylabel="chance that over half the load is served", ylim=(0, 1.05))
    return _with_one_legend(figure)


def tangent(result: Reproduction) -> Figure:
    """Draw the two steady-state equations, which first touch at p_c."""
    data = result.tangent
    figure = new_figure(8, 6)
    grid = figure.subplots(2, 3, sharex=True, sharey=True, gridspec_kw={"wspace": 0.08})
    for axes, panel in zip(grid.flat, data.panels, strict=True):
        axes.plot(panel.cyber, data.f, color=PALETTE[0], label="cyber equation")
        axes.plot(data.f, panel.physical, "--", color=PALETTE[1], label="physical equation")
        axes.plot(*(panel.steady or (1, 1)), "ko", markersize=5, label="where the cascade stops")
        relation = "<=>"[int(np.sign(panel.p - data.p_c)) + 1]
        axes.set(title=f"$p = {panel.p:.3f} {relation} p_c$", xlabel="$f_A$", ylabel="$f_B$")
        axes.set(xlim=(0, 1.04), ylim=(0, 1.04), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    figure.suptitle(f"Regular allocation, $a = b = {data.degree}$, $k = {data.k}$", fontsize="medium")
    return _with_one_legend(figure)


def against_k(result: Reproduction) -> Figure:
    """Draw p_c against k, with one panel for each mean degree."""
    figure = new_figure(9, 3.5)
    for axes, degree in _threshold_panels(figure, result.against_k):
        axes.axhline(1 / degree, color=GREY, linestyle=":", linewidth=1, label="single network, $1/a$")
        axes.set(title=f"$a = b = {degree}$", xlabel="mean inter-degree, $k$")
    return _with_one_legend(figure)


def against_degree(result: Reproduction) -> Figure:
    """Draw p_c against the mean degree, with one panel for each k."""
    figure, series = new_figure(9, 3.5), result.against_degree
    degrees = np.array(series[0].degree)
    for axes, k in _threshold_panels(figure, series):
        axes.plot(degrees, 1 / degrees, ":", color=GREY, linewidth=1, label="single network, $1/a$")
        axes.set(title=f"$k = {k}$", xlabel="mean degree, $a = b$")
    return _with_one_legend(figure)


def p_inf(result: Reproduction) -> Figure:
    """Draw the share of simulations with no collapse against p, and theory's p_c as vertical lines."""
    figure = new_figure(9, 6.4)
    panels = figure.subplots(len(_SYSTEMS), sharex=True)
    for axes, (strategy, (name, _, _)) in zip(panels, _SYSTEMS.items(), strict=True):
        rows = [row for row in result.thresholds if row.setting.strategy == strategy and row.theory]
        for row, colour in zip(sorted(rows, key=attrgetter("theory")), PALETTE, strict=False):
            label = f"$a = b = {row.setting.degree}$, $k = {row.setting.k}$"
            axes.plot(np.linspace(0, 1, len(row.p_inf)), row.p_inf, color=colour, label=label)
            axes.axvline(row.theory or 0, color=colour, linestyle=":", linewidth=1)
        axes.set(title=name, xlabel=P_LABEL, ylabel=r"$p_\mathrm{inf}$")
        axes.set(xlim=(0.15, 0.95), yticks=[0, 0.5, 1])
        axes.legend(frameon=False, fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
        axes.label_outer()
        tidy(axes)
    title = f"Simulation at $N$ = {result.nodes:,} (solid) and theory's $p_c$ (dotted)"
    figure.suptitle(title, fontsize="medium")
    return figure


FIGURES: dict[str, Callable[[Reproduction], Figure]] = {
    "tangent": tangent,
    "p_c-against-k": against_k,
    "p_c-against-degree": against_degree,
    "p_inf-against-p": p_inf,
}


def _threshold_panels(figure: Figure, series: Sequence[AgainstK | AgainstDegree]) -> list[tuple[Axes, float]]:
    """Draw the three systems in one panel for each fixed value. A line ends where the pair collapses."""
    groups = {value: list(group) for value, group in groupby(series, itemgetter(1))}
    panels = list(zip(figure.subplots(1, len(groups), sharey=True), groups, strict=True))
    for axes, value in panels:
        for strategy, _, across, p_c in groups[value]:
            name, colour, dashes = _SYSTEMS[strategy]
            axes.plot(across, np.array(p_c, dtype=float), dashes, color=colour, label=name)
        axes.set(ylim=(0, 1), ylabel="threshold, $p_c$")
    return panels


def _with_one_legend(figure: Figure) -> Figure:
    for axes in figure.axes:
        axes.label_outer()
        tidy(axes)
    lines, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(lines, labels, loc="outside lower center", ncols=len(lines), frameon=False)
    return figure
