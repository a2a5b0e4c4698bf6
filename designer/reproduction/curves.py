"""The data of the paper's theoretical figures, for Erdős-Rényi layers of equal mean degree."""

from typing import Any

import numpy as np

from designer.allocator import PAPER_STRATEGIES
from designer.theory.giant import erdos_renyi
from designer.theory.layers import Pair
from designer.theory.system import System

_OFFSETS_FROM_P_C = (-0.12, -0.06, -0.02, 0, 0.04, 0.15)


def threshold(strategy: str, degree: float, k: float) -> float | None:
    """Give p_c for a = b = `degree`.

    >>> round(threshold("regular", 4, 1) * 4, 4)
    2.4554
    """
    return _system(strategy, degree, k).p_c


def against_k() -> list[dict[str, Any]]:
    """Give p_c against k, for each system at a few mean degrees."""
    ks = np.linspace(1, 8, 57).tolist()
    return [
        {"strategy": strategy, "degree": degree, "k": ks, "p_c": [threshold(strategy, degree, k) for k in ks]}
        for degree in (3, 4, 6)
        for strategy in PAPER_STRATEGIES
    ]


def against_degree() -> list[dict[str, Any]]:
    """Give p_c against a = b, for each system at a few k."""
    degrees = np.geomspace(1, 10, 65).tolist()
    return [
        {"strategy": strategy, "k": k, "degree": degrees, "p_c": [threshold(strategy, a, k) for a in degrees]}
        for k in (2, 3, 4)
        for strategy in PAPER_STRATEGIES
    ]


def tangent(degree: float = 3, k: float = 2) -> dict[str, Any]:
    """Give the two steady-state equations of the regular system as curves, below, at and above p_c.

    With `f = 1 - P`, each layer's equation gives its own f from the other's. `cyber` and `physical` hold
    those for each of the values in `f`. `steady` is the crossing at which the cascade stops, unless that is
    the collapse at (1, 1).
    """
    system = _system("regular", degree, k)
    p_c = system.p_c
    assert p_c is not None, "the figure is for a setting that has a threshold"
    f = np.linspace(0, 1, 401)

    def panel(p: float) -> dict[str, Any]:
        x, y = system.steady_state(np.array([p]))
        return {
            "p": p,
            "cyber": (1 - system.cyber(p * system.cyber_links(1 - f))).tolist(),
            "physical": (1 - system.physical(system.physical_links(p * (1 - f)))).tolist(),
            "steady": [1 - system.cyber(x).item(), 1 - system.physical(y).item()] if x.item() else None,
        }

    panels = [panel(round(p_c + offset, 2) if offset else p_c) for offset in _OFFSETS_FROM_P_C]
    return {"degree": degree, "k": k, "p_c": p_c, "f": f.tolist(), "panels": panels}


def _system(strategy: str, degree: float, k: float) -> System:
    giant = erdos_renyi(degree)
    return System.of(Pair(giant, giant, sizes=None), strategy, k)
