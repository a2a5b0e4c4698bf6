"""What a reader has to tell: notes, warnings, and the faults that are reported together."""

import logging
from collections.abc import Iterable, Sequence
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

    @classmethod
    def either(cls, origins: Sequence["Origin"]) -> "Origin":
        """Name several files whose rows are taken together."""
        return cls(" or ".join(dict.fromkeys(origin.name for origin in origins)), origins[0].unit)

    def at(self, line: int) -> str:
        """Name a place.

        >>> Origin("links.csv").at(14)
        'links.csv, line 14'
        """
        return f"{self.name}, {self.unit} {line}"

    def error(self, cause: str, line: int | None = None) -> InputError:
        """Make the error for a fault after which reading cannot go on."""
        return InputError(f"{self.name if line is None else self.at(line)}: {cause}")


_Fault = tuple[Origin, int, str]


@dataclass
class Diagnostics:
    """Everything that came up while one source was read.

    Attributes:
        notes: Sentences that explain the result: what was used, merged or dropped.
        warnings: Sentences on what may not be as the user meant it.
        unread: The cells of the rows that had to be passed over.
    """

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    _causes: list[_Fault] = field(default_factory=list)
    _effects: list[_Fault] = field(default_factory=list)  # Those that may follow from the others.
    _fault_count: int = 0

    def note(self, sentence: str) -> None:
        """Record what was used, merged or dropped."""
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        """Record what may not be as the user meant it."""
        self.warnings.append(sentence)

    def fault(self, origin: Origin, line: int, cause: str) -> None:
        """Record a bad row, so that reading can go on to find the others."""
        self._record(self._causes, (origin, line, cause))

    def unknown_node(self, origin: Origin, line: int, node: str, where: str, known: Iterable[str]) -> None:
        """Record a row that names a node which is not among the `known`, unless a bad row declared it."""
        if node not in self.unread:
            hint = suggestion(node, known) if len(self._effects) < _MOST_SUGGESTIONS else ""
            self._record(self._effects, (origin, line, f"no node {quoted(node)} in {where}.{hint}"))

    def log(self) -> None:
        """Send the notes and the warnings to the logger."""
        for note in self.notes:
            _log.info("%s", note)
        for warning in self.warnings:
            _log.warning("%s", warning)

    def raise_faults(self) -> None:
        """Raise one error that lists the faults so far, if there are any. Root causes come first."""
        faults = (sorted(self._causes) + sorted(self._effects))[:_MOST_FAULTS]
        lines = [f"{origin.at(line)}: {cause}" for origin, line, cause in faults]
        if unlisted := self._fault_count - len(lines):
            lines.append(f"... and {counted(unlisted, 'more fault')}.")
        if lines:
            raise InputError("\n".join(lines))

    def _record(self, faults: list[_Fault], fault: _Fault) -> None:
        self._fault_count += 1
        if len(faults) < _MOST_FAULTS:
            faults.append(fault)
