"""From the coordinates that a source gives to degrees, and the places that are likely to be wrong."""

from dataclasses import replace

import numpy as np

from designer.errors import counted, listed
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.systems import CoordinateSystem
from designer.topology import Floats, Mask
from designer.topology.geography import kilometres, middle

_OPEN_SEA_KM = 500  # No land is this near to 0, 0, so a network that is has been made up, and means it.
_FAR_KM, _FAR_TIMES = 1000, 10  # An outlier is this far out, and this many times as far as 3 nodes in 4.
_EMPTY_QUARTERS = np.array(
    [  # West, south, east, north.
        (-33, -60, 8, 4),  # The South Atlantic, which holds the origin.
        (-52, 4, -19, 58),  # The North Atlantic.
        (59, -60, 94, 4),  # The Indian Ocean.
        (-180, -60, -93, 13),  # The South Pacific.
        (-152, 13, -127, 50),  # The North Pacific.
        (-180, -90, 180, -56),  # The Antarctic.
        (-180, 72, 180, 90),  # The Arctic.
        (-11, 17, 28, 26),  # The Sahara.
    ]
)
_MOST_IN_EMPTY_QUARTERS = 0.1


def in_degrees(
    draft: Draft, system: CoordinateSystem | None, origin: Origin, diagnostics: Diagnostics
) -> Draft:
    """Turn undeclared coordinates from the user's `system`; or else keep them if they pass for degrees."""
    diagnostics.raise_faults()
    if draft.coordinates is None or not draft.undeclared:
        return draft
    places, name = draft.coordinates.copy(), draft.undeclared
    places[~places.any(axis=1)] = np.nan  # Programs put a node that has no place at the origin.
    draft = replace(draft, coordinates=None, undeclared="")
    if np.isnan(places).any(axis=1).all():
        return draft
    if system and np.isinf(places).any():
        unread = listed([draft.ids[row] for row in np.flatnonzero(np.isinf(places).any(axis=1))], 3)
        raise origin.error(f"{name} must be plain numbers, but not so for {unread}.")
    if system:
        return replace(draft, coordinates=system.to_degrees(origin, diagnostics, places)(places))
    if reason := why_planar(places):
        way_out = f"Name their system with {option('crs')}, which is EPSG:4326 for degrees."
        diagnostics.warn(f"Left out the coordinates in {name} as planar: {reason}. {way_out}")
        return draft
    diagnostics.warn(f"Took {name} as degrees of longitude and latitude. If planar, remove them.")
    return replace(draft, coordinates=places)


def plausible(draft: Draft, diagnostics: Diagnostics) -> Draft:
    """Leave out half places and the 0, 0 that stands for none, and point out the nodes far from the rest."""
    if draft.coordinates is None:
        return draft

    def named(which: Mask) -> str:
        return listed([draft.ids[position] for position in np.flatnonzero(which)], 3)

    places, warnings = draft.coordinates.copy(), diagnostics.warnings
    if halves := int(np.count_nonzero(np.isnan(places).sum(axis=1) == 1)):
        warnings.append(f"Left out the place of {counted(halves, 'node')} with only one coordinate.")
    places[np.isnan(places).any(axis=1)] = np.nan
    zero = (places[:, 0] == 0) & (places[:, 1] == 0) & ~np.signbit(places[:, 0])  # See `as_written`.
    if zero.any() and not (kilometres(places[~zero], np.zeros(2)) < _OPEN_SEA_KM).any():
        warnings.append(f"Took 0, 0 as no place for {counted(int(zero.sum()), 'node')}: {named(zero)}.")
        places[zero] = np.nan
    far, swapped = _outliers(places)
    if far.any():
        guess = "Are longitude and latitude swapped?" if swapped.any() else "Is a sign or a digit wrong?"
        warnings.append(f"Found {counted(int(far.sum()), 'node')} far from the rest: {named(far)}. {guess}")
    return replace(draft, coordinates=places)


def _outliers(places: Floats) -> tuple[Mask, Mask]:
    """Find the nodes that lie far out, and those of them that would not with their coordinates swapped."""
    known = ~np.isnan(places[:, 0])
    if known.sum() < 3:
        return known & False, known & False
    centre = middle(places[known])
    gaps = kilometres(places, centre)
    usual = np.quantile(gaps[known], 0.75, method="lower")
    swapped = (gaps > max(_FAR_KM, 3 * usual)) & (kilometres(places[:, ::-1], centre) <= 2 * usual)
    return swapped | (gaps > max(_FAR_KM, _FAR_TIMES * usual)), swapped


def why_planar(places: Floats) -> str | None:
    """Say what makes pairs of x and y implausible as longitudes and latitudes, if anything does.

    Being in range is not enough, for most drawings are. A drawing has round values, or starts at the origin,
    or spreads over parts of the globe where hardly anything is built.

    >>> why_planar(np.array([[6.04, 50.76], [11.58, 48.14]]))
    >>> why_planar(np.array([[0.7, 31.2], [44.1, 2.9], [38.6, 40.3]]))
    'they start at the origin'
    """
    known = places[~np.isnan(places).any(axis=1)]
    if (np.abs(known) > (180, 90)).any():
        return "they are not all numbers in the range of degrees"
    if not (known % 0.25).any():
        return "they are all round numbers"
    low, extent = known.min(axis=0), np.ptp(known, axis=0)
    if ((low >= 0) & (low <= extent / 4)).all():
        return "they start at the origin"
    remote = sum(((known >= box[:2]) & (known <= box[2:])).all(axis=1) for box in _EMPTY_QUARTERS)
    if np.count_nonzero(remote) > _MOST_IN_EMPTY_QUARTERS * len(known):
        return "as degrees they would put nodes in the open sea or the desert"
    return None
