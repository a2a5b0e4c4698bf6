"""The numerical results of the paper, computed again by theory and by simulation."""

from dataclasses import dataclass
from typing import Annotated

from designer.reproduction import curves
from designer.reproduction.published import SETTINGS, Setting
from designer.reproduction.simulation import Simulation
from designer.results.codec import INLINE
from designer.runtime import progress

__all__ = ["Reproduction", "Simulation", "reproduce"]


@dataclass(frozen=True)
class Threshold:
    """One setting's p_c by our theory and our simulation, and the simulated `p_inf` at evenly spaced p."""

    setting: Annotated[Setting, INLINE]
    theory: float | None
    simulation: float | None
    p_inf: tuple[float, ...]


@dataclass(frozen=True)
class Reproduction:
    """The paper's thresholds beside ours, and the data of its figures."""

    nodes: int
    trials: int
    pairs: int
    seed: int
    thresholds: tuple[Threshold, ...]
    tangent: curves.Tangent
    against_k: tuple[curves.AgainstK, ...]
    against_degree: tuple[curves.AgainstDegree, ...]


def reproduce(simulation: Simulation) -> Reproduction:
    """Return the threshold of each of the paper's settings by theory and simulation, and its figures."""
    rows = []
    with progress.task("Reproducing the paper", len(SETTINGS)) as advance:
        for setting in SETTINGS:
            theory = curves.threshold(setting.strategy, setting.degree, setting.k)
            rows.append(Threshold(setting, theory, *simulation.run(setting)))
            advance(1)
    with progress.task("Solving for the figures"):
        figures = curves.tangent(), curves.against_k(), curves.against_degree()
    return Reproduction(
        simulation.nodes, simulation.trials, simulation.pairs, simulation.seed, tuple(rows), *figures
    )
