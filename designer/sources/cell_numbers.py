"""Numbers as people write them in tables: with units, and with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from designer.errors import InputError
from designer.sources.attributes import as_number

PERCENT = {"%": 100, "percent": 100, "pct": 100}
_TWO_READINGS = re.compile(r"\s*[+-]?[1-9]\d{0,2}[.,]\d{3}[^\d.,]*")


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one column. Its other cells tell whether `1,200` or `120.000` is a decimal."""

    cells: Callable[[], Iterable[str]]
    units: Mapping[str, float]  # Those that a cell may end in, each with how many of it make 1.
    unit: str  # That of the heading.
    separator: str = ","  # Empty for a workbook or a DataFrame.
    most: float = math.inf

    def read(self, cell: str) -> float:
        """Return a cell's value: NaN if unknown, and infinite if no number. Refuse one with two readings."""
        text = cell.strip().lower()
        own = next((unit for unit in self.units if unit and text.endswith(unit)), "")
        text, unit = text.removesuffix(own).strip(), own or self.unit
        number = as_number(text)
        may_be_thousands = (
            _TWO_READINGS.fullmatch(text) and unit not in PERCENT and 1000 * number <= self.most
        )
        if may_be_thousands and not self._is_decimal(text):
            ways = f"{1000 * number:.0f} or {number:g}" + ("" if text.endswith("0") else "0")
            raise InputError(f"may be thousands or a decimal, so it can be read in two ways. Write {ways}.")
        return number / self.units.get(unit, 1)

    def _is_decimal(self, text: str) -> bool:
        if "," in text or "," in self._others:
            return "," in text and "," in self._others
        if "." in self._others:
            return True
        if self.separator == ",":  # A program that writes 1.200 does not write a bare 850.
            return not (text.endswith("0") and self._others.intersection("123456789"))
        return not (self.separator or text.endswith("0"))  # In a workbook, 1.200 was typed as text.

    @cached_property
    def _others(self) -> set[str]:
        """The characters of the cells that have only one reading."""
        return set("".join(cell for cell in self.cells() if not _TWO_READINGS.fullmatch(cell)))
