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
        if placed := [each for each in layers if len(each.vertices) and each.origin not in planar]:
            raise min(planar).error(
                f"the coordinates are not degrees, as those of {placed[0].origin.name} are. "
                f"Name their system with {option('crs')}."
            )
        diagnostics.warnings.append(
            f"Left out the coordinates of {min(planar).name} as planar, and took their unit for a metre. "
            f"Name their system with {option('crs')}."
        )
    else:
        layers = [
            _in_degrees(layer, given if not planar or layer.origin in planar else None, diagnostics)
            for layer in layers
        ]
        diagnostics.raise_faults()
    surface = Surface(bool(given or not planar), max((layer.vertices for layer in layers), key=len))
    return [
        _small(layer, surface, diagnostics) if layer.kind == "areas" else layer for layer in layers
    ], surface


def _is_planar(layer: Layer) -> bool:
    if layer.system:
        return not CoordinateSystem(layer.system).parsed()
    return bool(2 * (np.abs(layer.vertices) > (180, 90)).any(axis=1).sum() > len(layer.vertices))


def _in_degrees(layer: Layer, given: CoordinateSystem | None, diagnostics: Diagnostics) -> Layer:
    stated = CoordinateSystem(layer.system).parsed() if layer.system else None
    if given and stated and not stated.equals(given.parsed(), ignore_axis_order=True):
        diagnostics.warnings.append(
            f"Took {option('crs')} in place of {quoted(stated.name)}, which {layer.origin.name} states."
        )
    if len(layer.vertices) and (given or stated):
        layer = layer.moved(
            (given or CoordinateSystem(layer.system)).to_degrees(layer.origin, diagnostics, layer.vertices)
        )
    _check(layer, (180 + 1e-6, 90), diagnostics)
    return (
        replace(layer, vertices=layer.vertices.clip(-180, 180))
        if (np.abs(layer.vertices) > 180).any()
        else layer
    )


def _check(layer: Layer, bounds: tuple[float, float], diagnostics: Diagnostics) -> None:
    rows, axes = np.nonzero(~(np.abs(layer.vertices) <= bounds))
    features = layer.owners[np.searchsorted(layer.tips[:, 1], rows)] if len(rows) else rows
    for feature, (row, axis) in dict(
        zip(features.tolist(), zip(rows, axes, strict=True), strict=True)
    ).items():
        what, value = ("longitude", "latitude")[axis], as_text(float(layer.vertices[row, axis])) or "NaN"
        diagnostics.fault(layer.origin, int(layer.numbers[feature]), f"the {what} {value} is out of range.")


def _small(areas: Layer, surface: Surface, diagnostics: Diagnostics) -> Layer:
    import shapely

    bounds = shapely.bounds(areas.outlines)
    is_small = np.linalg.norm(surface.flat(bounds[:, 2:] - bounds[:, :2]), axis=1) <= _WIDEST_STATION
    if large := int(np.count_nonzero(~is_small)):
        diagnostics.warnings.append(
            f"Skipped {counted(large, 'polygon')} of {areas.origin.name} too large for a station: "
            f"over {_WIDEST_STATION:,} m across."
        )
    return replace(areas, vertices=areas.vertices.round(7)).only(is_small)
