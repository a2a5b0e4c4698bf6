"""From the layers of a map to a graph."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np

from designer.errors import counted, quoted
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft, check_size
from designer.sources.maps.by_name import EndProperties, find_naming, join_by_name
from designer.sources.maps.by_place import join_by_place
from designer.sources.maps.layer import Layer, merged
from designer.sources.maps.surface import Surface
from designer.sources.states import States

SNAP_METRES = 10


def join(
    layers: list[Layer], surface: Surface, chosen: Sequence[str], snap: float | None, diagnostics: Diagnostics
) -> Draft:
    """Join lines by the names of their ends, if those bear out, and else by place."""
    lines, stations = merged(layers, "lines"), merged(layers, "points", "areas")
    check_size(lines.origin, len(stations), len(lines))
    _account(layers, diagnostics)
    States.of(lines.properties).warn(lines.origin, diagnostics, "line")
    if not len(lines) and not any(stations.column("id")):
        raise lines.origin.error(f"there are no lines in it. Stations alone go with {option('nodes')}.")
    naming: EndProperties | None = EndProperties("", "", "id")
    if len(lines):
        naming = find_naming(lines, merged(layers, "points", "ends", "areas"), chosen)
    may_snap = snap is not None and not chosen
    if naming and may_snap and not all(lines.column(naming.source) + lines.column(naming.target)):
        naming = None
    draft = naming and _by_name(layers, lines, naming, surface, bool(chosen), diagnostics)
    if draft and snap is not None:
        diagnostics.warn(f"{option('snap')} was not used: the lines name their ends.")
    metres = SNAP_METRES if snap is None else snap
    draft = draft or join_by_place(lines, stations, surface, metres, diagnostics)
    return draft if surface.in_degrees else replace(draft, coordinates=None)


def _by_name(
    layers: list[Layer],
    lines: Layer,
    naming: EndProperties,
    surface: Surface,
    is_chosen: bool,
    diagnostics: Diagnostics,
) -> Draft | None:
    """Give up usual names that the drawing contradicts: `start` and `end` may be years."""
    known = {"", *merged(layers, "points").column(naming.key)}
    spare = []
    for layer in layers:
        if layer.kind in ("ends", "areas"):  # These stand in only where there is no point of that name.
            layer = layer.only(np.array([node not in known for node in layer.column(naming.key)], dtype=bool))
        spare.append(layer)
    attempt = deepcopy(diagnostics)
    draft, doubt = join_by_name(lines, merged(spare, "points", "ends", "areas"), naming, surface, attempt)
    if naming.key or is_chosen or doubt <= 0.5:
        diagnostics.notes, diagnostics.warnings = attempt.notes, attempt.warnings
        return draft
    diagnostics.warn(
        f"Did not take {quoted(naming.source)} and {quoted(naming.target)} for the ends, since lines of one "
        f"name end far apart. If they are the ends, say so with {option('columns')}."
    )
    return None


def _account(layers: list[Layer], diagnostics: Diagnostics) -> None:
    """Say what each layer holds, and warn if lines come from several, as one may be of roads."""
    shown = [layer for layer in layers if len(layer) and layer.kind != "ends"]
    for layer in shown:
        diagnostics.note(f"Read {counted(len(layer), layer.kind[:-1])} from {layer.origin.name}.")
    if len(drawn := {layer.origin for layer in shown if layer.kind == "lines"}) > 1:
        diagnostics.warn(
            f"Took the lines of {len(drawn)} layers together. To read one, name it, as in FILE.gpkg#LAYER, "
            f"and give the stations with {option('nodes')}."
        )
