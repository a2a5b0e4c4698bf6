"""From the layers of a map to a graph: bringing them into one system, and then joining their lines."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np

from designer.errors import counted, quoted
from designer.errors.options import option
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft, check_size
from designer.sources.maps.by_name import EndProperties, find_naming, join_by_name
from designer.sources.maps.layer import Layer, merged
from designer.sources.maps.surface import Surface
from designer.sources.sanity_checks import warn_of_idle
from designer.sources.systems import CoordinateSystem

SNAP_METRES = 10
_WIDEST_STATION = 5000  # Metres. A larger polygon is a district or a country.
_LARGEST = 1e12


def join(
    layers: list[Layer], surface: Surface, chosen: Sequence[str], snap: float | None, diagnostics: Diagnostics
) -> Draft:
    """Join lines by the names of their ends, if those bear out, and else by place."""
    lines, stations = merged(layers, "lines"), merged(layers, "points", "areas")
    check_size(lines.origin, len(stations), len(lines))
    _account(layers, diagnostics)
    warn_of_idle(lines.properties.items(), lines.origin, diagnostics, "line")
    if not len(lines) and not any(stations.column("id")):
        raise lines.origin.error(f"there are no lines in it. Stations alone go with {option('nodes')}.")
    naming: EndProperties | None = EndProperties("", "", "id")
    if len(lines):
        naming = find_naming(lines, merged(layers, "points", "ends", "areas"), chosen)
    may_snap = snap is not None and not chosen
    if naming and may_snap and not all(lines.column(naming.source) + lines.column(naming.target)):
        naming = None
    draft = naming and _by_name(layers, lines, naming, surface, diagnostics)
    if draft and snap is not None:
        diagnostics.warn(f"{option('snap')} was not used: the lines name their ends.")
    if not draft:
        from designer.sources.maps.by_place import join_by_place  # SciPy and Shapely are slow to import.

        draft = join_by_place(lines, stations, surface, SNAP_METRES if snap is None else snap, diagnostics)
    return draft if surface.in_degrees else replace(draft, coordinates=None)


def _by_name(
    layers: list[Layer], lines: Layer, naming: EndProperties, surface: Surface, diagnostics: Diagnostics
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
    if naming.key or naming.is_chosen or doubt <= 0.5:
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


def aligned(
    layers: list[Layer], given: CoordinateSystem | None, diagnostics: Diagnostics
) -> tuple[list[Layer], Surface]:
    """Turn layers into degrees, and drop the areas that are too large for stations.

    The user's system is for the layers that are planar and state none. If there are no such, it is for all.
    """
    for layer in layers:
        _check(layer, (_LARGEST, _LARGEST), diagnostics)
    diagnostics.raise_faults()
    planar = {layer.origin for layer in layers if _is_planar(layer)}
    if planar and not given:
        way_out = f"Name their system with {option('crs')}."
        if placed := [each.origin for each in layers if len(each.vertices) and each.origin not in planar]:
            cause = f"the coordinates are not degrees, as those of {placed[0].name} are."
            raise min(planar).error(f"{cause} {way_out}")
        what = f"the coordinates of {min(planar).name}"
        diagnostics.warn(f"Left out {what} as planar, and took their unit for a metre. {way_out}")
    else:
        systems = {layer.origin: given for layer in layers if not planar or layer.origin in planar}
        layers = [_in_degrees(layer, systems.get(layer.origin), diagnostics) for layer in layers]
        diagnostics.raise_faults()
    surface = Surface(bool(given or not planar), max((layer.vertices for layer in layers), key=len))
    layers = [_small(layer, surface, diagnostics) if layer.kind == "areas" else layer for layer in layers]
    return layers, surface


def _is_planar(layer: Layer) -> bool:
    if layer.system:
        return not CoordinateSystem(layer.system).parsed()
    return bool(2 * (np.abs(layer.vertices) > (180, 90)).any(axis=1).sum() > len(layer.vertices))


def _in_degrees(layer: Layer, given: CoordinateSystem | None, diagnostics: Diagnostics) -> Layer:
    stated = CoordinateSystem(layer.system).parsed() if layer.system else None
    if given and stated and not stated.equals(given.parsed(), ignore_axis_order=True):
        own = f"{quoted(stated.name)}, which {layer.origin.name} states"
        diagnostics.warn(f"Took {option('crs')} in place of {own}.")
    if len(layer.vertices) and (given or stated):
        system = given or CoordinateSystem(layer.system)
        layer = layer.moved(system.to_degrees(layer.origin, diagnostics, layer.vertices))
    _check(layer, (180 + 1e-6, 90), diagnostics)
    is_beyond = (np.abs(layer.vertices) > 180).any()
    return replace(layer, vertices=layer.vertices.clip(-180, 180)) if is_beyond else layer


def _check(layer: Layer, bounds: tuple[float, float], diagnostics: Diagnostics) -> None:
    rows, axes = np.nonzero(~(np.abs(layer.vertices) <= bounds))
    features = layer.owners[np.searchsorted(layer.tips[:, 1], rows)] if len(rows) else rows
    faults = {feature: (row, axis) for feature, row, axis in zip(features.tolist(), rows, axes, strict=True)}
    for feature, (row, axis) in faults.items():
        what, value = ("longitude", "latitude")[axis], as_text(float(layer.vertices[row, axis])) or "NaN"
        diagnostics.fault(layer.origin, int(layer.numbers[feature]), f"the {what} {value} is out of range.")


def _small(areas: Layer, surface: Surface, diagnostics: Diagnostics) -> Layer:
    import shapely

    bounds = shapely.bounds(areas.outlines)
    is_small = np.linalg.norm(surface.flat(bounds[:, 2:] - bounds[:, :2]), axis=1) <= _WIDEST_STATION
    if large := int(np.count_nonzero(~is_small)):
        what = f"{counted(large, 'polygon')} of {areas.origin.name}"
        diagnostics.warn(f"Skipped {what} too large for a station: over {_WIDEST_STATION:,} m across.")
    return replace(areas, vertices=areas.vertices.round(7)).only(is_small)
