"""The figure of one prediction."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from designer.report.figures.style import GREY, P_LABEL, PALETTE, new_figure, tidy
from designer.topology import Layer

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from designer.theory.forecast import Forecast, Outcome

FINE_POINTS = 1_001  # Enough for the jump at p_c to look vertical.
_LAYER_LOOKS: dict[Layer, tuple[str, str]] = {"cyber": (PALETTE[0], "-"), "physical": (PALETTE[1], "--")}


def prediction_figure(result: Forecast) -> Figure:
    """Draw the survivors against p, and beside them the stages if the result has any."""
    figure = new_figure(9 if result.outcome else 5.6, 3.8)
    panels = figure.subplots(1, 2 if result.outcome else 1, sharey=True, squeeze=False)[0]
    threshold = "collapses with no attack" if result.p_c is None else f"$p_c$ = {result.p_c:.4f}"
    panels[0].set(title=f"{result.strategy}, $k$ = {result.k:g}: {threshold}", ylabel="share that functions")
    _draw_curve(panels[0], result)
    if result.outcome:
        _draw_stages(panels[1], result.outcome)
    for axes in panels:
        tidy(axes)
    return figure


def _draw_curve(axes: Axes, result: Forecast) -> None:
    p = [point.p for point in result.curve]
    for layer, (colour, dashes) in _LAYER_LOOKS.items():
        axes.plot(p, [point.of(layer) for point in result.curve], dashes, color=colour, label=layer)
        if outcome := result.outcome:
            axes.plot(outcome.p, outcome.of(layer), "o", color=colour, markersize=5, clip_on=False)
    if (limit := result.single_network_limit) is not None:
        axes.axvline(limit, color=GREY, linestyle=":", linewidth=1, label="single-network limit")
    axes.set(xlim=(0, 1), ylim=(-0.02, 1.02), xlabel=P_LABEL)
    axes.legend(frameon=False, fontsize="small")


def _draw_stages(axes: Axes, outcome: Outcome) -> None:
    for (layer, (colour, dashes)), start in zip(_LAYER_LOOKS.items(), (outcome.p, 1), strict=True):
        own = [(stage.stage, stage.functioning) for stage in outcome.stages if stage.layer == layer]
        marker = "o" if len(own) <= 30 else ""
        axes.plot(*np.transpose([(0, start), *own]), dashes, color=colour, marker=marker, markersize=3.5)
    axes.set(title=f"the cascade at $p$ = {outcome.p:g}", xlabel="stage")
    axes.locator_params(axis="x", integer=True)
