"""The data of the paper's theoretical figures, for Erdős-Rényi layers of equal mean degree."""

from typing import NamedTuple

import numpy as np

from designer.allocator import PAPER_STRATEGIES
from designer.theory.giant import erdos_renyi
from designer.theory.layers import Pair
from designer.theory.system import System

_OFFSETS_FROM_P_C = (-0.12, -0.06, -0.02, 0, 0.04, 0.15)


class AgainstK(NamedTuple):
    """One strategy's p_c at several values of k, the mean number of links per node."""

    strategy: str
    degree: float
    k: tuple[float, ...]
    p_c: tuple[float | None, ...]


class AgainstDegree(NamedTuple):
    """One strategy's p_c at several mean degrees."""

    strategy: str
    k: float
    degree: tuple[float, ...]
    p_c: tuple[float | None, ...]


class Panel(NamedTuple):
    """The two curves at one p: each layer's `f = 1 - P`, as a function of the other layer's f."""

    p: float
    cyber: tuple[float, ...]
    physical: tuple[float, ...]
    steady: tuple[float, float] | None  # The crossing at which the cascade stops; None after a collapse.


class Tangent(NamedTuple):
    """The two steady-state equations of the regular system as curves over `f`, below, at and above p_c."""

    degree: float
    k: float
    p_c: float
    f: tuple[float, ...]
    panels: tuple[Panel, ...]


def threshold(strategy: str, degree: float, k: float) -> float | None:
    """Return the collapse threshold p_c by theory, if both layers have the mean `degree`.

    >>> round(threshold("regular", 4, 1) * 4, 4)
    2.4554
    """
    return _system(strategy, degree, k).p_c


def against_k() -> tuple[AgainstK, ...]:
    """Return p_c against the mean number of links k, for each strategy at a few mean degrees."""
    ks = tuple(np.linspace(1, 8, 57).tolist())
    return tuple(
        AgainstK(strategy, degree, ks, tuple(threshold(strategy, degree, k) for k in ks))
        for degree in (3, 4, 6)
        for strategy in PAPER_STRATEGIES
    )


def against_degree() -> tuple[AgainstDegree, ...]:
    """Return p_c against the mean degree of both layers, for each strategy at a few k."""
    degrees = tuple(np.geomspace(1, 10, 65).tolist())
    return tuple(
        AgainstDegree(strategy, k, degrees, tuple(threshold(strategy, a, k) for a in degrees))
        for k in (2, 3, 4)
        for strategy in PAPER_STRATEGIES
    )


def tangent(degree: float = 3, k: float = 2) -> Tangent:
    """Return the curves of the two steady-state equations at several p. They first touch at p_c."""
    system = _system("regular", degree, k)
    p_c = system.p_c
    assert p_c is not None, "the figure is for a setting that has a threshold"
    f = np.linspace(0, 1, 401)

    def panel(p: float) -> Panel:
        x, y = system.steady_state(np.array([p]))
        cyber = 1 - system.cyber(p * system.cyber_links(1 - f))
        physical = 1 - system.physical(system.physical_links(p * (1 - f)))
        steady = (1 - system.cyber(x).item(), 1 - system.physical(y).item()) if x.item() else None
        return Panel(p, tuple(cyber.tolist()), tuple(physical.tolist()), steady)

    panels = tuple(panel(round(p_c + offset, 2) if offset else p_c) for offset in _OFFSETS_FROM_P_C)
    return Tangent(degree, k, p_c, tuple(f.tolist()), panels)


def _system(strategy: str, degree: float, k: float) -> System:
    giant = erdos_renyi(degree)
    return System.of(Pair(giant, giant, sizes=None), strategy, k)
