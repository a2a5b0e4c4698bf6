"""What the models that count megawatts share: control centres, and the load served as a metric."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from designer.cascade.models.base import Model, ModelOptions
from designer.cascade.models.description import Description
from designer.errors import InputError, listed, quoted, suggestion
from designer.errors.limits import check_range
from designer.errors.options import option
from designer.formatting import quantity
from designer.results.estimates import Sample
from designer.results.metrics import Metric
from designer.results.values import Basis
from designer.topology import Network


@dataclass(frozen=True)
class CentreOptions(ModelOptions):
    """`centres` are the ids of control centres, in place of the network's. `load_factor` scales all loads."""

    centres: Sequence[str] = ()
    load_factor: float = 1.0

    def checked(self) -> Self:
        """Accept one id or any sequence of ids, and drop repeats."""
        given = [self.centres] if isinstance(self.centres, str) else self.centres
        check_range("the load factor", self.load_factor, 0.01, 2)
        centres = tuple(dict.fromkeys(map(str, given)))
        return replace(self, centres=centres, load_factor=float(self.load_factor))

    def centre_positions(self, cyber: Network) -> list[int]:
        """Return the positions of the control centres in the cyber network."""
        for node in self.centres:
            if node not in cyber.positions:
                hint = suggestion(node, cyber.ids)
                if node in cyber.labels:
                    hint = f" That label has the id {quoted(cyber.ids[cyber.labels.index(node)])}."
                network = f"the cyber network {quoted(cyber.name)}"
                raise InputError(f"{option('centres')}: no node {quoted(node)} in {network}.{hint}")
        return sorted(map(cyber.position, self.centres)) or cyber.quantities.centres.tolist()


@lru_cache(maxsize=4)
def with_load_factor(grid: Network, factor: float) -> Network:
    """Return a grid with its loads and the outputs of its units times `factor`. Capacities do not change."""
    if factor == 1:
        return grid
    case, units = grid.quantities, grid.quantities.units.copy()
    lowest, highest = np.minimum(units["least"], units["output"]), np.maximum(units["most"], units["output"])
    units["output"] *= factor
    if lowest.sum() <= units["output"].sum() <= highest.sum():  # Or else a power flow widens the limits.
        units["output"] = units["output"].clip(lowest, highest)
    return replace(grid, quantities=replace(case, load=factor * case.load, units=units))


class LoadDescription(Description):
    """The metrics and the wording of a model whose score is the share of the load that is served."""

    kept = "the load served"
    charts: Sequence[str] = ("served", "cyber", "physical")
    attack_chart: str | None = "served"

    def metrics(self, bounded: Sequence[bool]) -> tuple[Metric, ...]:
        """Add the MW served. Their mean over several attacks describes no event, so take the lowest."""
        if len(bounded) == 1:
            megawatts = Metric("served_mw", "MW", "MW", True, "MW is the mean load served.")
        else:
            meaning = "Lowest MW is the mean load served under the attack that is hardest for the plan."
            megawatts = Metric("served_mw", "lowest MW", "MW", True, meaning)
        return (*super().metrics(bounded), megawatts)

    def conditions(self, basis: Basis | None) -> list[str]:
        """Return the total load, and where control comes from."""
        assert basis
        scaled = "" if basis.load_factor == 1 else f", at a load factor of {basis.load_factor:g}"
        load = f"Under the model {self.name}, shares are of all {quantity(basis.load_mw)} MW of load{scaled}."
        return [" ".join([load, *(self.warnings(basis) or [self.control(basis)])])]

    def control(self, basis: Basis) -> str:
        """Say where control comes from."""
        return f"Control is from {listed(basis.centres)}."

    def warnings(self, basis: Basis | None) -> list[str]:
        """Warn if there is no control centre."""
        sentence = "The cyber layer has no control centre, so its largest component works."
        return [] if basis and basis.centres else [f"{sentence} {option('centres')} names some."]


class LoadModel(Model):
    """A model whose score is the share of the load that is served."""

    options_type = CentreOptions
    basis: Basis

    def measure(self, scores: Sequence[Sample], references: Mapping[str, Sample]) -> dict[str, Any]:
        """Return the mean load served in MW; under several attacks, the lowest of their means."""
        return {"served_mw": self.basis.megawatts(min(score.mean().value for score in scores))}
