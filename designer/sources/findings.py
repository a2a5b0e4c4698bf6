"""What a reader has to tell: notes, warnings, and the faults that are reported together."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from designer.errors import InputError, counted, quoted, suggestion

_MOST_FAULTS = 50
_MOST_SUGGESTIONS = 10  # Each is a search through the ids.
_log = logging.getLogger(__name__)


class Origin(NamedTuple):
    """A file or an object, as messages name it, and the unit in which its parts are counted."""

    name: str
    unit: str = "line"

    def at(self, line: int) -> str:
        """Name a place.

        >>> Origin("links.csv").at(14)
        'links.csv, line 14'
        """
        return f"{self.name}, {self.unit} {line}"

    def error(self, cause: str, line: int | None = None) -> InputError:
        """Make the error for a fault after which reading cannot go on."""
        return InputError(f"{self.name if line is None else self.at(line)}: {cause}")


@dataclass
class Findings:
    """Everything that came up while one source was read.

    Attributes:
        notes: Sentences that explain the result: what was used, merged or dropped.
        warnings: Sentences on what may not be as the user meant it.
    """

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _faults: list[tuple[Origin, int, str]] = field(default_factory=list)
    _fault_count: int = 0

    def fault(self, origin: Origin, line: int, cause: str) -> None:
        """Record a bad row, so that reading can go on to find the others."""
        self._fault_count += 1
        if len(self._faults) < _MOST_FAULTS:
            self._faults.append((origin, line, cause))

    def unknown_node(self, origin: Origin, line: int, node: str, where: str, known: Iterable[str]) -> None:
        """Record a row that names a node which is not among the `known`."""
        hint = suggestion(node, known) if self._fault_count < _MOST_SUGGESTIONS else ""
        self.fault(origin, line, f"no node {quoted(node)} in {where}.{hint}")

    def log(self) -> None:
        """Send the notes and the warnings to the logger."""
        for note in self.notes:
            _log.info("%s", note)
        for warning in self.warnings:
            _log.warning("%s", warning)

    def raise_faults(self) -> None:
        """Raise one error that lists the faults so far, if there are any."""
        lines = [f"{origin.at(line)}: {cause}" for origin, line, cause in sorted(self._faults)]
        if unlisted := self._fault_count - len(lines):
            lines.append(f"... and {counted(unlisted, 'more fault')}.")
        if lines:
            raise InputError("\n".join(lines))
