"""Telling degrees from the coordinates of a drawing or a projection, where the file does not say."""

import numpy as np

from designer.topology import Floats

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
