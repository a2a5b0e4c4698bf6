"""The record of what produced a result, which is enough to produce it again."""

import copy
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Generic, TypeVar

import numpy as np

from designer import __version__
from designer.results.codec import INLINE
from designer.results.values import ByLayer
from designer.topology import Network, Plan

_Options = TypeVar("_Options")


class RecordedModel:
    """Gives the options of `supply` and `flow` as attributes of a result's options, under any model."""

    model_options: Mapping[str, Any]

    @property
    def centres(self) -> tuple[str, ...]:
        """The control centres that were named."""
        return tuple(self.model_options.get("centres", ()))

    @property
    def control(self) -> str:
        """Where the operator could act."""
        return str(self.model_options.get("control", "plan"))

    @property
    def tolerance(self) -> float | None:
        """The share by which each rating was set above its base flow, if that was asked for."""
        return self.model_options.get("tolerance")


@dataclass(frozen=True)
class Versions:
    """The releases on which the numbers can depend."""

    designer: str
    python: str
    numpy: str
    scipy: str
    numba: str


@dataclass(frozen=True)
class NetworkOrigin:
    """Which network was used, and where it came from."""

    name: str
    source: str
    fingerprint: str
    nodes: int
    edges: int
    quantities_fingerprint: str | None = None


@dataclass(frozen=True)
class PlanOrigin:
    """Which plan was used, and what made it."""

    name: str
    fingerprint: str
    strategy: str
    parameters: Mapping[str, object] = field(hash=False)
    seed: int | None
    networks: Annotated[ByLayer[NetworkOrigin], INLINE]


@dataclass(frozen=True)
class TableOrigin:
    """Which table an attack read, with one of its trials, so that a report needs no file to show it."""

    attack: str
    fingerprint: str
    example: tuple[str, ...] = field(repr=False)  # What fails, as names for `--fail`.
    scenario: str | None = None
    hours: tuple[float, ...] = field(default=(), repr=False)  # In an event, the repair time of each.


@dataclass(frozen=True)
class Provenance(Generic[_Options]):
    """The versions, the options, and the origin and fingerprint of every input."""

    versions: Versions
    options: _Options
    plans: tuple[PlanOrigin, ...]
    arguments: tuple[str, ...] = ()  # The command-line arguments that made the plans, if any.
    tables: tuple[TableOrigin, ...] = ()


def provenance(plans: Sequence[Plan], options: _Options) -> Provenance[_Options]:
    """Return the provenance of a run with these plans and options, and the installed versions."""
    import numba  # Slow to import, and not needed to read a record.
    import scipy

    libraries = (module.__version__ for module in (np, scipy, numba))
    versions = Versions(__version__, platform.python_version(), *libraries)
    return Provenance(versions, options, tuple(map(_plan_origin, plans)))


def _plan_origin(plan: Plan) -> PlanOrigin:
    networks = ByLayer(_network_origin(plan.cyber), _network_origin(plan.physical))
    parameters = copy.deepcopy(plan.parameters)
    return PlanOrigin(plan.name, plan.fingerprint, plan.strategy, parameters, plan.seed, networks)


def _network_origin(network: Network) -> NetworkOrigin:
    sizes = len(network), len(network.edges)
    quantities = network.quantities.fingerprint
    return NetworkOrigin(network.name, network.source, network.fingerprint, *sizes, quantities)
