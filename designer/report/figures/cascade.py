"""One cascade as a figure: a map of each layer at the end, and the way there."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from designer.model import LAYERS, Ints, Layer, Plan
from designer.model.parts import EDGES
from designer.report.figures import timeline
from designer.report.figures.outlines import CREDIT
from designer.report.figures.scene import Drawing, cut_in, scene_of
from designer.report.figures.style import FATES, GREY, INK, OUTLINE, RULE, label_axes, literal, new_figure
from designer.report.story import service, survival
from designer.results import CascadeRecord


def cascade_figure(record: CascadeRecord, plan: Plan) -> Figure:
    """Draw a cascade on the networks of its plan."""
    scene = scene_of(plan, record.basis)
    figure = new_figure(9, 8)
    maps, bars = figure.subplots(2, len(LAYERS), height_ratios=(3, 1))
    for layer, above, below in zip(LAYERS, maps, bars, strict=True):
        drawing = scene[layer]
        fates = timeline.fates(record, layer, drawing.network)[0][drawing.nodes]
        _draw_map(above, drawing, fates, cut_in(scene, record, EDGES[layer]))
        above.set_title(f"{layer.capitalize()} layer: {literal(drawing.network.name, 28)}", fontsize="medium")
        _draw_stages(below, layer, timeline.tallies(record, layer))
    keys = [Line2D([], [], color=look.colour, marker=look.marker, linestyle="") for look in FATES.values()]
    labels = list(FATES)
    if record.basis:
        keys.append(Line2D([], [], color=INK, marker="D", fillstyle="none", linestyle=""))
        labels.append("control centre or plant")
        maps[1].set_title(f"{maps[1].get_title()}; area by load", fontsize="medium")
    figure.legend(keys, labels, loc="outside lower center", ncols=len(keys), frameon=False)
    title = f"{literal(plan.name, 30)}: {service(record) or survival(record)}"
    figure.suptitle(title, fontsize="medium", weight="bold")
    return figure


def _draw_map(axes: Axes, drawing: Drawing, fates: Ints, cut: Ints) -> None:
    code = np.array([len(fates), 1])  # One number for a pair of nodes.
    working = (fates[drawing.edges] == 0).all(axis=1) & ~np.isin(drawing.edges @ code, cut @ code)
    area = float(np.clip(7_000 / len(fates), 1.5, 45))
    areas = area * drawing.scales**2
    axes.add_collection(
        LineCollection(drawing.outlines, colors=OUTLINE, linewidths=0.7, zorder=0), autolim=False
    )
    for edges, colour in ((drawing.edges[~working], RULE), (drawing.edges[working], GREY)):
        segments = list(drawing.places[edges])
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=area**0.5 / 8, zorder=1))
    if len(cut):
        width, colour = np.clip(30 / len(cut), 0.4, 2), FATES["attacked"].colour
        axes.add_collection(LineCollection(list(drawing.places[cut]), colors=colour, lw=width, ls=":"))
    for index, look in enumerate(FATES.values()):
        x, y = drawing.places[fates == index].T
        axes.scatter(x, y, s=areas[fates == index], color=look.colour, marker=look.marker, linewidths=0)
    x, y = drawing.places[drawing.sources].T
    axes.scatter(x, y, s=1.3 * areas[drawing.sources] + area, marker="D", fc="none", ec=INK, lw=area**0.5 / 8)
    pad = np.ptp(drawing.places, axis=0).max() / 100 or 1  # A lone node has no extent of its own.
    axes.update_datalim([drawing.places.min(axis=0) - pad, drawing.places.max(axis=0) + pad])
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[], frame_on=False)
    notes = [*drawing.remarks(), *(["Dotted edges are cut by the attack."] if len(cut) else [])]
    notes += [CREDIT] if drawing.outlines else []
    remarks = [line for remark in notes for line in textwrap.wrap(remark, 75)]
    axes.set_xlabel("\n".join(literal(line, 80) for line in remarks), fontsize="x-small", color=GREY)


def _draw_stages(axes: Axes, layer: Layer, tallies: Ints) -> None:
    bottoms = tallies.cumsum(axis=1) - tallies
    for counts, bottom, look in zip(tallies.T, bottoms.T, FATES.values(), strict=True):
        axes.bar(range(len(tallies)), counts, bottom=bottom, color=look.colour, edgecolor="white", lw=0.4)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    label_axes(axes, "Stage", f"{layer.capitalize()} nodes")
