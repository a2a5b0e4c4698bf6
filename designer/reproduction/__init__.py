"""The numerical results of the paper, computed again by theory and by simulation."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from designer.allocator import allocate
from designer.errors.limits import check_count, check_seed
from designer.jobs.compare import compare
from designer.reproduction import curves
from designer.reproduction.published import SETTINGS, Setting
from designer.results.codec import INLINE
from designer.results.estimates import threshold
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import thread_count
from designer.sources import read_source
from designer.topology import Floats

__all__ = ["Reproduction", "Simulation", "reproduce"]
_POINTS = 401
_MOST_PAIRS = 50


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


@dataclass(frozen=True)
class Simulation:
    """Trials shared among several pairs of networks, because the threshold varies from pair to pair."""

    nodes: int
    trials: int
    seed: int = 0
    jobs: int | None = None

    def __post_init__(self) -> None:
        check_count("the number of nodes", self.nodes, 100, 1_000_000)
        check_count("the number of trials", self.trials, 1, 100_000)
        check_seed(self.seed)
        thread_count(self.jobs)

    @property
    def pairs(self) -> int:
        """How many pairs of networks are drawn for each setting."""
        return min(self.trials, _MOST_PAIRS)

    def run(self, setting: Setting) -> tuple[float | None, tuple[float, ...]]:
        """Return the simulated p_c, and `p_inf` at evenly spaced values of p from 0 to 1."""
        shares = [len(range(pair, self.trials, self.pairs)) for pair in range(self.pairs)]
        by_pair = [self._p_inf(setting, pair, trials) for pair, trials in enumerate(shares)]
        p_inf = np.average(by_pair, axis=0, weights=shares)
        return threshold(p_inf), tuple(p_inf.tolist())

    def _p_inf(self, setting: Setting, pair: int, trials: int) -> Floats:
        *layer_seeds, seed = stream(self.seed, "reproduction", pair).integers(2**63, size=3).tolist()
        generator = f"er:n={self.nodes},degree={setting.degree}"
        cyber, physical = (read_source(f"{generator},seed={each}").network for each in layer_seeds)
        plan = allocate(cyber, physical, setting.strategy, k=setting.k, seed=seed)
        result = compare([plan], trials=trials, points=_POINTS, seed=seed, jobs=self.jobs)
        return np.array([point.p_inf for point in result.ranking[0].curve])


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
