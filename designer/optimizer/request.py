"""What a search is asked for, and the constraints that follow from it."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from designer.allocator.request import link_count
from designer.attacks import Attack
from designer.cascade import model_spec
from designer.errors import InputError, quoted, unknown_choice
from designer.errors.limits import MAX_BUDGET, check_range, check_seed
from designer.optimizer.candidates import CandidateLinks
from designer.optimizer.constraints import Constraints, spare_ports
from designer.optimizer.trials import Trials
from designer.runtime.threads import thread_count
from designer.sources.buildable import Candidates, read_candidates, read_ports
from designer.topology import LAYERS, Direction, Floats, Layer, Network, Plan
from designer.topology.arrays import changed

if TYPE_CHECKING:
    from designer.sources.tables.table import TableSource

Ports: TypeAlias = "int | TableSource | None"

_OBJECTIVES = ("mean", "regret")
_UNRECORDED = (
    "cyber",
    "physical",
    "seconds",
    "seed",
    "name",
    "jobs",
    "p",
)  # A plan holds these, or needs none.


@dataclass(frozen=True)
class Request:
    """The arguments of `optimize` and `frontier`, which explain them."""

    cyber: Network
    physical: Network
    k: float | None = None
    links: int | None = None
    add: int | None = None
    total_km: float | None = None
    candidates: TableSource | None = None
    budget: float | None = None
    keep: Plan | None = None
    cyber_ports: Ports = None
    physical_ports: Ports = None
    max_km: float | None = None
    estimate_coordinates: bool = False
    attacks: str | Attack | Sequence[str | Attack] = "random"
    objective: str = "mean"
    model: str = "giant"
    centres: Sequence[str] = ()
    seconds: float | None = None
    steps: int | None = None
    seed: int = 0
    name: str = "optimized"
    jobs: int | None = None
    encoding: str | None = None
    p: float | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        check_seed(self.seed)
        if self.objective not in _OBJECTIVES:
            raise unknown_choice("objective", self.objective, _OBJECTIVES)
        if (keep := self.keep) and not keep.fits(self.cyber, self.physical):
            raise InputError(
                f"plan {quoted(keep.name)} links {quoted(keep.cyber.name)} to {quoted(keep.physical.name)}, "
                f"so it cannot be kept between {quoted(self.cyber.name)} and {quoted(self.physical.name)}."
            )
        if self.total_km is not None and self.budget is not None:
            raise InputError("give one budget: --total-km for cable, or --budget for the candidates' costs.")
        check_range("the budget", self.total_km or self.budget or 0, 0, MAX_BUDGET)

    @cached_property
    def kept(self) -> Plan:
        """The plan to add to, which is empty if none is kept."""
        return changed(
            self.keep or Plan(self.cyber, self.physical, []), cyber=self.cyber, physical=self.physical
        )

    @cached_property
    def trials(self) -> Trials:
        """The attacks, made ready."""
        spec = model_spec(self.model, self.centres, tolerance=self.tolerance)
        attacks = spec.threats([self.kept], self.attacks, self.p)
        return Trials(attacks, self.kept, spec, thread_count(self.jobs))

    @cached_property
    def quotes(self) -> Candidates | None:
        """The table of candidates."""
        if self.candidates is None:
            return None
        return read_candidates(self.cyber, self.physical, self.candidates, self.encoding)

    def constraints(self) -> Constraints:
        """Read the tables, and check the limits against each other."""
        kept, wanted, by_km = self.kept, self._new_links(), self.total_km is not None
        spare = [spare_ports(kept, layer, self._ports(layer), wanted or 0) for layer in LAYERS]
        pairs_allowed = CandidateLinks.of(kept, self.max_km, by_km, self.estimate_coordinates)
        pairs_allowed = pairs_allowed.among(self.quotes, by_cost=not by_km) if self.quotes else pairs_allowed
        if self.budget is not None and pairs_allowed.costs is None:
            lack = f"{self.quotes.name} has none" if self.quotes else "none is given"
            raise InputError(
                f"--budget needs --candidates with a column cost, and {lack}. Or give --total-km."
            )
        shares = np.where(kept.directions == Direction.BOTH, 1, 0.5)
        sunk = (
            float(pairs_allowed.kilometres(pairs_allowed.pairs_of(kept)) @ shares)
            if pairs_allowed.costs is None
            else 0
        )
        most = next((each for each in (self.total_km, self.budget) if each is not None), math.inf)
        return Constraints(pairs_allowed, np.concatenate(spare), wanted, most, sunk)

    def signed(self, plan: Plan, strategy: str, **parameters: object) -> Plan:
        """Record on a plan the arguments that differ from their defaults, as JSON values."""
        given = vars(self) | {
            "keep": self.kept.name if len(self.kept.links) else None,
            "attacks": [str(attack) for attack in self.trials.attacks],
            "centres": list(self.trials.model.centres),
        }
        options = {
            each.name: _as_json(given[each.name])
            for each in fields(self)
            if each.name not in _UNRECORDED and _as_json(given[each.name]) not in (each.default, [])
        }
        return changed(plan, strategy=strategy, parameters=options | parameters, seed=int(self.seed))

    def _new_links(self) -> int | None:
        """Turn a number of links, given in one of three ways or in none, into the number to add."""
        k, links, kept = self.k, self.links, self.kept
        if self.add is not None:
            if k is not None or links is not None:
                raise InputError("give the number of links in one way: --k, --links or --add.")
            return link_count(self.cyber, self.physical, None, self.add)
        if k is None and links is None:
            return None
        total = link_count(self.cyber, self.physical, k, links)
        if total - kept.cost < 1:
            raise InputError(
                f"a budget of {total:,} links leaves none to place: plan {quoted(kept.name)} has "
                f"{kept.cost:,} already, and they count. To place N more, pass --add N."
            )
        return int(total - kept.cost)

    def _ports(self, layer: Layer) -> int | Floats | None:
        given: Any = self.cyber_ports if layer == "cyber" else self.physical_ports
        if given is None or isinstance(given, Real):
            return given  # type: ignore[return-value]
        return read_ports(self.kept.network(layer), layer, given, self.encoding)


def _as_json(value: object) -> object:
    if isinstance(value, np.generic | os.PathLike):
        return value.item() if isinstance(value, np.generic) else os.fspath(value)
    return value if isinstance(value, str | int | float | list | None) else "a DataFrame"
