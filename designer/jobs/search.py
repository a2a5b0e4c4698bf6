"""What `optimize` and `frontier` are asked for, and the search problem that follows from it."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from designer.allocator.request import link_count
from designer.cascade import ModelSpec
from designer.errors import InputError, quoted, unknown_choice
from designer.errors.limits import (
    MAX_BUDGET,
    MAX_SECURE,
    allowed_seconds,
    check_count,
    check_range,
    check_seed,
)
from designer.errors.options import option
from designer.jobs.inputs import ModelChoice, Threats, check_uses_links
from designer.optimizer.candidates import FEEDER, TWO_WAY, CandidateLinks
from designer.optimizer.constraints import Constraints, spare_ports
from designer.optimizer.objective import OBJECTIVES
from designer.optimizer.problem import SearchProblem
from designer.optimizer.training import TrainingSet
from designer.runtime.threads import thread_count
from designer.sources.along import along_rows
from designer.sources.buildable import Candidates, read_candidates, read_ports
from designer.sources.catalogues import table_file
from designer.topology import LAYERS, Floats, Ints, Layer, Network, Plan
from designer.topology.arrays import changed

if TYPE_CHECKING:
    from designer.sources.tables.table import TableSource

Ports: TypeAlias = "int | TableSource | None"

_DEFAULT_SECONDS = 60
# A plan holds these itself, records them in another form, or does not depend on them.
_UNRECORDED = ("cyber", "physical", "threats", "model", "keep", "seconds", "seed", "jobs")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SearchRequest:
    """The arguments that `optimize` and `frontier` share. The docstring of `optimize` explains them."""

    cyber: Network
    physical: Network
    threats: Threats
    model: ModelChoice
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
    feeders: int | None = None
    along: TableSource | None = None
    objective: str = "mean"
    secure: int = 0
    seconds: float | None = None
    steps: int | None = None
    seed: int = 0
    jobs: int | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_seed(self.seed)
        check_count(option("secure"), self.secure, 0, MAX_SECURE)
        if self.objective not in OBJECTIVES:
            raise unknown_choice("objective", self.objective, OBJECTIVES)
        if (keep := self.keep) and not keep.fits(self.cyber, self.physical):
            raise InputError(
                f"plan {quoted(keep.name)} links {quoted(keep.cyber.name)} to {quoted(keep.physical.name)}, "
                f"so it cannot be kept between {quoted(self.cyber.name)} and {quoted(self.physical.name)}."
            )
        if self.total_km is not None and self.budget is not None:
            raise InputError(f"give one budget: {option('total_km')} or {option('budget')}.")
        check_range("the budget", self.total_km or self.budget or 0, 0, MAX_BUDGET)

    @cached_property
    def quotes(self) -> Candidates | None:
        """The table of candidates, if there is one."""
        if self.candidates is None:
            return None
        return read_candidates(self.cyber, self.physical, self.candidates, self.encoding, bool(self.feeders))

    def problem(self, spec: ModelSpec) -> SearchProblem:
        """Read the tables, and check the limits against each other."""
        check_uses_links(spec)
        if self.secure and spec.kind.is_slow:
            raise InputError(
                f"the model {spec.name} is too slow for {option('secure')}. "
                f"Search with {option('model', 'supply')}, and then compare under {spec.name}."
            )
        seconds = allowed_seconds(self.seconds, self.steps, _DEFAULT_SECONDS)
        kept = self.keep or Plan(self.cyber, self.physical, [])
        kept = changed(kept, cyber=self.cyber, physical=self.physical)  # Their quantities may be newer.
        along = kept.along if self.along is None else along_rows(kept, self.along, self.encoding, True)
        limits = self._constraints(kept := replace(kept, along=along), along)
        attacks, layer = self.threats.against([kept], spec), self.threats.layer or "cyber"
        training = TrainingSet(attacks, kept, spec, thread_count(self.jobs), self.secure, layer)
        recorded = self._parameters(kept, training)
        return SearchProblem(limits, training, self.objective, seconds, self.steps, self.seed, recorded)

    def _constraints(self, kept: Plan, along: Ints) -> Constraints:
        shares = self._shares(kept)
        wanted, by_km = self._new_links(kept, float(shares.sum())), self.total_km is not None
        allowed = CandidateLinks.of(kept, along, self.max_km, by_km, self.estimate_coordinates, self.feeders)
        if self.quotes:
            allowed = allowed.among(self.quotes, by_cost=not by_km)
        need_ports = 0 if self.quotes and FEEDER in self.quotes.directions else wanted or 0
        spare = [spare_ports(kept, layer, self._ports(kept, layer), need_ports) for layer in LAYERS]
        if self.budget is not None and allowed.costs is None:
            lack = f"{self.quotes.name} has none" if self.quotes else "none is given"
            raise InputError(
                f"{option('budget')} needs {option('candidates')} with a column cost, and {lack}. "
                f"Or give {option('total_km')}."
            )
        kept_km = float(allowed.kilometres(allowed.links_of(kept)) @ shares)
        most = next((each for each in (self.total_km, self.budget) if each is not None), math.inf)
        return Constraints(
            allowed, np.concatenate(spare), wanted, most, kept_km if allowed.costs is None else 0
        )

    def _shares(self, kept: Plan) -> Floats:
        """Return how much of each kept link counts towards a budget of links or of km."""
        if self.feeders:
            return np.where(kept.directions == FEEDER, 0.0, 1.0)
        if "feeders" in kept.parameters:
            sentence = "%s was laid with feeders, but new links are two-way. Pass %s for data links."
            _log.warning(sentence, quoted(kept.name), option("feeders", kept.parameters["feeders"]))
        if (kept.directions != TWO_WAY).any() and (self.k or self.links or self.total_km):
            _log.info("Without %s, a kept one-way link counts half in this budget.", option("feeders"))
        return np.where(kept.directions == TWO_WAY, 1, 0.5)

    def _parameters(self, kept: Plan, training: TrainingSet) -> Mapping[str, object]:
        """Return the keywords of `optimize` that differ from their defaults, as JSON values."""
        defaults = {each.name: each.default for each in fields(self) if each.name not in _UNRECORDED}
        given = {name: _as_json(getattr(self, name)) for name in defaults}
        parameters = {name: value for name, value in given.items() if value != defaults[name]}
        path = Path(self.candidates) if isinstance(self.candidates, str | os.PathLike) else None
        if path and table_file(path) == path:  # A sample keeps its name.
            parameters["candidates"] = str(path.absolute())  # `diff` may read it from another folder.
        if len(kept.links):
            parameters["keep"] = kept.name
        if training.layer != "cyber":
            parameters["layer"] = training.layer
        parameters["attacks"] = list(map(str, training.attacks))
        if training.spec.name != "giant":
            parameters["model"] = training.spec.name
        return parameters | training.spec.settings

    def _new_links(self, kept: Plan, taken: float) -> int | None:
        """Return the number of links to add, which is given in one of three ways; None if it is left open."""
        k, links = self.k, self.links
        if self.add is not None:
            if k is not None or links is not None:
                ways = f"{option('k')}, {option('links')} or {option('add')}"
                raise InputError(f"give the number of links in one way: {ways}.")
            return link_count(self.cyber, self.physical, None, self.add)
        if k is None and links is None:
            return None
        total = link_count(self.cyber, self.physical, k, links)
        if total - taken < 1:
            raise InputError(
                f"a budget of {total:,} links leaves none to place: plan {quoted(kept.name)} has "
                f"{taken:,.10g} already, and they count. To place 10 more, pass {option('add', 10)}."
            )
        return int(total - taken)

    def _ports(self, kept: Plan, layer: Layer) -> int | Floats | None:
        given: Any = self.cyber_ports if layer == "cyber" else self.physical_ports
        if given is None or isinstance(given, Real):
            return given  # type: ignore[return-value]
        return read_ports(kept.network(layer), layer, given, self.encoding)


def _as_json(value: object) -> object:
    if isinstance(value, np.generic | os.PathLike):
        return value.item() if isinstance(value, np.generic) else os.fspath(value)
    return value if isinstance(value, str | int | float | None) else "a DataFrame"
