"""Coordinate reference systems, turned into degrees of WGS 84 by PROJ, which is kept off the network."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from designer.errors import InputError, quoted
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics, Origin
from designer.topology import Floats

if TYPE_CHECKING:
    from pyproj import CRS

_NAMES_A_FILE = re.compile(r"(?i)(?:init|grids|file)\W*=\s*\S*[/\\]|PARAMETERFILE\[|PROJ4_GRIDS\W[^\]]*[/\\]")
_MARGIN = 5  # Degrees. A system is often used some way beyond its zone.


@dataclass
class CoordinateSystem:
    """A system by its name or definition.

    Attributes:
        text: Such as `EPSG:25832`, or the WKT of a .prj file.
        used: Whether any coordinates have been taken to be in it.
    """

    text: str
    used: bool = False

    def parsed(self) -> CRS | None:
        """Look the system up. None means that it has no known relation to the Earth."""
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        try:
            crs = None if _NAMES_A_FILE.search(self.text) else CRS.from_user_input(self.text)
        except (CRSError, ValueError):
            return None
        is_on_earth = crs and (crs.is_projected or crs.is_geographic) and "Undefined" not in crs.name
        return crs if is_on_earth else None

    def checked(self) -> CoordinateSystem:
        """Refuse a system that the user has named and PROJ does not know."""
        if not self.parsed():
            way_out = "Give its code, as in EPSG:25832."
            raise InputError(f"{option('crs')}: no system {quoted(self.text)}. {way_out}")
        return self

    def to_degrees(
        self, origin: Origin, diagnostics: Diagnostics, sample: Floats
    ) -> Callable[[Floats], Floats]:
        """Return the function from x and y to longitude and latitude, after trying it on a `sample`."""
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        crs, self.used = self.parsed(), True
        assert crs, "callers pass over unknown systems"
        if crs.equals("OGC:CRS84", ignore_axis_order=True):
            return lambda places: places
        way_out = f"Name the right {option('crs')}."
        refusal = origin.error(f"the coordinates cannot be in {quoted(crs.name)}. {way_out}")
        try:
            with _offline():
                transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except ProjError as error:
            raise refusal from error

        @_offline()
        def turned(places: Floats) -> Floats:
            degrees = np.column_stack(transformer.transform(*places.T.copy())).round(9)
            degrees[np.isnan(places).any(axis=1)] = np.nan
            if (np.abs(degrees) > (180, 90)).any():
                raise refusal
            return np.where(np.abs(degrees - places) < 1e-9, places, degrees)  # Rounding alone moves nothing.

        diagnostics.note(f"Turned the coordinates of {origin.name} from {quoted(crs.name)} into degrees.")
        if _mostly_outside(turned(sample[:: 1 + len(sample) // 1000]), crs):
            diagnostics.warn(
                f"Most of {origin.name} lies outside the area that {quoted(crs.name)} is meant for. "
                f"Are x and y swapped, or does it need another {option('crs')}?"
            )
        return turned


@contextmanager
def _offline() -> Iterator[None]:
    """Keep PROJ off the network within the block, and then restore the caller's setting."""
    from pyproj.network import is_network_enabled, set_network_enabled  # type: ignore[attr-defined]

    if was_enabled := is_network_enabled():
        set_network_enabled(False)
    try:
        yield
    finally:
        if was_enabled:
            set_network_enabled(True)


def _mostly_outside(degrees: Floats, crs: CRS) -> bool:
    if not crs.area_of_use:
        return False
    (west, south, east, north), known = crs.area_of_use.bounds, degrees[~np.isnan(degrees[:, 0])]
    across = (known[:, 0] - west + _MARGIN) % 360 <= ((east - west) % 360 or 360) + 2 * _MARGIN
    inside = across & (south - _MARGIN <= known[:, 1]) & (known[:, 1] <= north + _MARGIN)
    return bool(2 * inside.sum() < len(known))
