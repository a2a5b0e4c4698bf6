"""What all power cases share: the nodes are the buses in service, and the edges the equipment in service."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from designer.errors import counted, listed
from designer.sources.case_builder import CaseBuilder, service_note
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft
from designer.sources.records import Records


class PowerCase:
    """Collects the buses, and then the equipment between them, and accounts for what is out of service."""

    def __init__(self, origin: Origin, diagnostics: Diagnostics) -> None:
        self.records = Records(origin)
        self._diagnostics = diagnostics
        self._dead: set[str] = set()
        self._live: Counter[str] = Counter()
        self._idle: Counter[str] = Counter()

    def add_bus(self, line: int, bus: str, in_service: bool, attributes: Mapping[str, str]) -> None:
        """Add a bus."""
        self.records.add_node(line, bus, attributes)
        if not in_service:
            self._dead.add(bus)

    def connect(self, line: int, kind: str, *buses: str) -> None:
        """Join the buses of a piece of equipment pairwise. Give it no bus at which it is switched off."""
        if not self._dead.isdisjoint(buses):
            buses = tuple(bus for bus in buses if bus not in self._dead)
        (self._live if len(buses) > 1 else self._idle)[kind] += 1
        for one, other in combinations(buses, 2):
            self.records.edges.add(line, one, other)

    @cached_property
    def builder(self) -> CaseBuilder:
        """Takes the quantities, once all buses are added."""
        return CaseBuilder(self.records.ids, self._dead, self._diagnostics)

    def warn_of_unread(self, kinds: Sequence[str]) -> None:
        """Name equipment that makes no edges here."""
        if kinds:
            self._diagnostics.warn(f"Did not read {listed(kinds, len(kinds))}, which may join buses.")

    def draft(self) -> Draft:
        """Drop the buses out of service, and note how much of each kind was read and dropped."""
        if self._dead:
            self._diagnostics.note(f"Dropped {counted(len(self._dead), 'bus', 'buses')} out of service.")
        for kind in self._live | self._idle:
            live = counted(self._live[kind], kind, f"{kind}es" if kind.endswith("ch") else None)
            self._diagnostics.note(service_note(live, self._idle[kind]))
        draft = self.records.draft(self._diagnostics)
        draft = draft.only(np.array([bus not in self._dead for bus in draft.ids])) if self._dead else draft
        return replace(draft, quantities=self.builder.close())
