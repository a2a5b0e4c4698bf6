"""Distances on the Earth, taken as a sphere."""

import numpy as np

from designer.errors import InputError, listed, quoted
from designer.errors.options import option
from designer.topology import Floats, Ints, Network, Plan

EARTH_RADIUS_KM = 6371.0088
HALF_EQUATOR_KM = 20_038

_APART_KM = 1000


def kilometres(one: Floats, other: Floats) -> Floats:
    """Return great-circle distances between longitudes and latitudes, which broadcast. NaN stays NaN.

    >>> round(float(kilometres(np.array([13.405, 52.52]), np.array([11.582, 48.135]))))  # Berlin, Munich
    504
    """
    chord = np.linalg.norm(unit_vectors(one) - unit_vectors(other), axis=-1)
    distances: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
    return distances


def unit_vectors(places: Floats) -> Floats:
    """Turn longitudes and latitudes into points on the unit sphere."""
    longitude, latitude = np.radians(places[..., 0]), np.radians(places[..., 1])
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=-1)


def middle(places: Floats) -> Floats:
    """Return a central longitude and latitude, which a few far places do not move."""
    return _degrees(np.median(unit_vectors(places), axis=0))


def why_apart(one: Network, other: Network) -> str | None:
    """Say so if two networks lie too far apart to be layers of one system."""
    if not (one.located.any() and other.located.any()):
        return None
    samples = (each.coordinates[each.located] for each in (one, other))
    first, second = (places[:: 1 + len(places) // 300] for places in samples)
    if (gap := _gap(first, second)) < _APART_KM:
        return None
    is_swapped = min(_gap(first[:, ::-1], second), _gap(first, second[:, ::-1])) < gap / 3
    return f"{quoted(one.name)} and {quoted(other.name)} lie about {round(gap, -2):,.0f} km apart. " + (
        "Are longitude and latitude swapped in one?" if is_swapped else "Are the coordinates of both right?"
    )


def _gap(one: Floats, other: Floats) -> float:
    """Return the usual distance from a place to the other set, for the set that lies nearer."""
    distances = kilometres(one[:, None], other)
    return float(min(np.median(distances.min(axis=axis)) for axis in (0, 1)))


def _degrees(vectors: Floats) -> Floats:
    x, y, z = vectors.T
    return np.asarray(np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1)))


def link_kilometres(plan: Plan) -> Floats:
    """Return each link's length, or NaN where an end has no coordinates."""
    known = plan.cyber.located[plan.links[:, 0]] & plan.physical.located[plan.links[:, 1]]
    cyber, physical = plan.links[known].T
    lengths = np.full(len(known), np.nan)
    lengths[known] = kilometres(plan.cyber.coordinates[cyber], plan.physical.coordinates[physical])
    return lengths


def nearest(places: Floats, among: Floats, count: int) -> Ints:
    """List for each place the `count` nearest of `among`, nearest first; of equals, the earliest."""
    from scipy.spatial import KDTree

    tree, points = KDTree(unit_vectors(among)), unit_vectors(places)
    found = np.empty((len(places), count), dtype=np.int64)
    pending, asked = np.arange(len(places)), count
    while len(pending):  # Ask for more until no tie can hide beyond the answer.
        asked = min(2 * asked, len(among))
        unsure = []
        for rows in np.array_split(pending, 1 + len(pending) * asked // 4_000_000):
            chords, indices = (np.reshape(part, (-1, asked)) for part in tree.query(points[rows], asked))
            chords = chords.round(12)  # Six micrometres.
            found[rows] = np.take_along_axis(indices, np.lexsort((indices, chords)), axis=1)[:, :count]
            unsure.append(rows[(chords[:, count - 1] == chords[:, -1]) & (asked < len(among))])
        pending = np.concatenate(unsure)
    return found


def full_coordinates(network: Network, estimate: bool) -> Floats:
    """Return every node's coordinates, or refuse because some are missing.

    With `estimate`, a node without is put at the mean of its neighbours that have some, working outwards.
    A part of the network with none at all is put at the centre of the rest.
    """
    missing = np.flatnonzero(~network.located)
    if not len(missing):
        return network.coordinates
    if len(missing) == len(network):
        way_out = f"Load it with a node table ({option('nodes')}) that gives longitudes and latitudes."
        raise InputError(f"network {quoted(network.name)} has no coordinates. {way_out}")
    if not estimate:
        raise InputError(
            f"these nodes of network {quoted(network.name)} have no coordinates: "
            f"{listed(network.ids_at(missing))}. Give them some, or pass "
            f"{option('estimate_coordinates', True)} to put each among its neighbours."
        )
    vectors, known = np.nan_to_num(unit_vectors(network.coordinates)), network.located.copy()
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    while len(step := arcs[known[arcs[:, 0]] & ~known[arcs[:, 1]]]):
        np.add.at(vectors, step[:, 1], vectors[step[:, 0]])
        vectors[step[:, 1]] /= np.linalg.norm(vectors[step[:, 1]], axis=1, keepdims=True) + 1e-300
        known[step[:, 1]] = True
    vectors[~known] = vectors[network.located].mean(axis=0)
    places = network.coordinates.copy()
    places[missing] = _degrees(vectors[missing])
    return places
