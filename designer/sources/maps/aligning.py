"""Bringing the layers of a map into one system, which is degrees if it can be."""

from dataclasses import replace

import numpy as np

from designer.errors import counted, quoted
from designer.errors.options import option
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics
from designer.sources.maps.layer import Layer
from designer.sources.maps.surface import Surface
from designer.sources.systems import CoordinateSystem

_WIDEST_STATION = 5000  # Metres. A larger polygon is a district or a country.
_LARGEST = 1e12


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
