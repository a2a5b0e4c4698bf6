"""The numerical results of the paper, computed anew by theory and by simulation."""

from typing import Any

from designer.reproduction import curves
from designer.reproduction.published import SETTINGS
from designer.reproduction.simulation import Simulation
from designer.runtime import progress

__all__ = ["Simulation", "reproduce"]


def reproduce(simulation: Simulation) -> dict[str, Any]:
    """Give the paper's thresholds beside ours, and the data of its figures, as JSON values."""
    rows = []
    with progress.task("Reproducing the paper", len(SETTINGS)) as advance:
        for setting in SETTINGS:
            theory = curves.threshold(setting.strategy, setting.degree, setting.k)
            rows.append({**setting._asdict(), "theory": theory, **simulation.run(setting)})
            advance(1)
    with progress.task("Solving for the figures"):
        return {
            "nodes": simulation.nodes,
            "trials": simulation.trials,
            "pairs": simulation.pairs,
            "seed": simulation.seed,
            "thresholds": rows,
            "tangent": curves.tangent(),
            "against_k": curves.against_k(),
            "against_degree": curves.against_degree(),
        }
