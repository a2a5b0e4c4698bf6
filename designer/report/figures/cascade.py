"""One cascade as a figure: a map of each layer at the end, and the losses stage by stage."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from designer.report.figures import style, timeline
from designer.report.figures.placement import CREDIT
from designer.report.figures.scene import Drawing, cut_in, scene_of
from designer.report.figures.style import FATES, GREY, INK, LOADINGS, PALETTE, label_axes, literal
from designer.report.story import energy_lost, service, survival, worst_hours
from designer.results import Cascade, CascadeRecord
from designer.results.risk import Period
from designer.topology import LAYERS, Ints, Layer
from designer.topology.parts import EDGES


def cascade_figure(cascade: Cascade) -> Figure:
    """Draw a cascade on the networks of its plan."""
    record, plan = cascade.record, cascade.plan
    scene = scene_of(plan, record.basis)
    figure = style.new_figure(9, 8)
    maps, bars = figure.subplots(2, len(LAYERS), height_ratios=(3, 1))
    for layer, above, below in zip(LAYERS, maps, bars, strict=True):
        drawing = scene[layer]
        fates, _ = timeline.fates(record, layer, drawing.network)
        loadings = cascade.loadings if layer == "physical" else None
        bands = None if loadings is None else timeline.bands(loadings)[-1, drawing.rows]
        _draw_map(above, drawing, fates[drawing.nodes], cut_in(scene, record, EDGES[layer]), bands)
        above.set_title(f"{layer.capitalize()} layer: {literal(drawing.network.name, 28)}", fontsize="medium")
        if not (record.timeline or record.periods):
            _draw_stages(below, layer, timeline.tallies(record, layer))
    keys = [Line2D([], [], color=look.colour, marker=look.marker, linestyle="") for look in FATES.values()]
    labels = list(FATES)
    if record.basis:
        keys.append(Line2D([], [], color=INK, marker="D", fillstyle="none", linestyle=""))
        labels.append("control centre or plant")
        maps[1].set_title(f"{maps[1].get_title()}; area by load", fontsize="medium")
    columns = len(keys)
    if record.periods:
        for axes in bars:
            axes.remove()
        _draw_periods(figure.add_subplot(bars[0].get_gridspec()[1, :]), record.periods)
    elif record.timeline:
        _draw_timeline(bars[0], bars[1], record)
    if record.timeline:
        lines = [Line2D([], [], color=colour, ls=_dashes(name)) for name, colour in LOADINGS.items()]
        keys = [key for pair in zip(keys, lines, strict=True) for key in pair]  # A legend fills by columns.
        labels = [label for pair in zip(labels, LOADINGS, strict=True) for label in pair]
    figure.legend(keys, labels, loc="outside lower center", ncols=columns, frameon=False)
    title = f"{literal(plan.name, 30)}: {energy_lost(record) or service(record) or survival(record)}"
    if record.periods:
        title += f" The maps show hours {worst_hours(record)}."
    figure.suptitle(title, fontsize="medium", weight="bold")
    return figure


def _draw_map(axes: Axes, drawing: Drawing, fates: Ints, cut: Ints, bands: Ints | None) -> None:
    code = np.array([len(fates), 1])  # One number for a pair of nodes.
    working = (fates[drawing.edges] == 0).all(axis=1) & ~np.isin(drawing.edges @ code, cut @ code)
    area = float(np.clip(7_000 / len(fates), 1.5, 45))
    areas = area * drawing.scales**2
    coasts = LineCollection(drawing.outlines, colors=style.OUTLINE, linewidths=0.7, zorder=0)
    axes.add_collection(coasts, autolim=False)
    groups = [(~working, style.RULE, "-", 1.0)]  # Which edges, and their colour, dashes and weight.
    if bands is None:
        groups.append((working, GREY, "-", 1.0))
    else:
        for band, (name, colour) in enumerate(LOADINGS.items()):
            chosen = (bands == band) & (working | (name == "tripped"))
            groups.append((chosen, colour, _dashes(name), 1.5 + band / 2))
    for chosen, colour, dashes, weight in groups:
        segments, width = list(drawing.places[drawing.edges[chosen]]), weight * area**0.5 / 8
        axes.add_collection(LineCollection(segments, colors=colour, lw=width, ls=dashes, zorder=1))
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


def _dashes(band: str) -> str:
    return "--" if band == "tripped" else "-"


def _draw_timeline(counts: Axes, powers: Axes, record: CascadeRecord) -> None:
    steps = record.timeline
    end = 1.05 * steps[-1].seconds or 1
    times = [0, *(step.seconds for step in steps), end]

    def draw(axes: Axes, name: str, colour: str, amounts: Iterable[float]) -> None:
        axes.step(times, np.cumsum([0, *amounts, 0]), where="post", color=colour, label=name)

    draw(counts, "branches tripped", PALETTE[6], map(len, record.tripped_by_step))
    draw(counts, "routers dark", PALETTE[4], (len(step.dark) for step in steps))
    draw(counts, "islands", PALETTE[0], np.diff([step.islands for step in steps], prepend=0))
    draw(powers, "lost", PALETTE[1], (step.lost_mw for step in steps))
    draw(powers, "shed by the operator", PALETTE[2], (step.shed_mw for step in steps))
    counts.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    for axes, unit in ((counts, "Number"), (powers, "Load, MW")):
        label_axes(axes, "Seconds after the attack", unit)
        axes.legend(fontsize="small", frameon=False)


def _draw_periods(axes: Axes, periods: Sequence[Period]) -> None:
    """Draw the load served hour by hour, with a mark for each repair and each battery that runs out."""
    hours, load = [0, *(period.to_hour for period in periods)], periods[0].served_mw + periods[0].lost_mw
    served = [period.served_mw for period in periods]
    axes.stairs(served, hours, baseline=load, fill=True, color=PALETTE[1], alpha=0.2, label="unserved energy")
    axes.stairs(served, hours, baseline=load, color=PALETTE[1])
    repairs = [(period.from_hour, period.served_mw) for period in periods if period.repaired]
    drained = [(period.from_hour, period.served_mw) for period in periods if period.drained]
    axes.plot(*zip(*repairs, (hours[-1], load), strict=True), "o", color=PALETTE[2], label="repair ends")
    if drained:
        axes.plot(*zip(*drained, strict=True), "v", color=INK, label="battery runs out")
    axes.use_sticky_edges = False
    label_axes(axes, "Hours after the start of the event", "Load served, MW")
    axes.legend(fontsize="small", frameon=False, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))


def _draw_stages(axes: Axes, layer: Layer, tallies: Ints) -> None:
    bottoms = tallies.cumsum(axis=1) - tallies
    for counts, bottom, look in zip(tallies.T, bottoms.T, FATES.values(), strict=True):
        axes.bar(range(len(tallies)), counts, bottom=bottom, color=look.colour, edgecolor="white", lw=0.4)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    label_axes(axes, "Stage", f"{layer.capitalize()} nodes")
