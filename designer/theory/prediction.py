"""What becomes of two networks under one strategy and one budget, and the budget that a threshold needs."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from designer.allocator.distribution import Distribution, check_mean, mean_of, probabilities
from designer.errors import InputError
from designer.errors.limits import MAX_POINTS, check_count, check_range
from designer.errors.options import option
from designer.results.codec import to_json
from designer.results.values import ByLayer, Shares
from designer.theory.forecast import Forecast, Outcome, ThresholdTarget
from designer.theory.layers import Pair
from designer.theory.system import StageShares, System, check_strategy
from designer.topology import LAYERS, Floats, Network

if TYPE_CHECKING:
    import pandas as pd

_SETTLED = 1e-6  # How near the steady state the last stages come.
_MOST_STAGES = 10_000
_STEPS = 1_000  # For each unit of k.


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """The solved equations of one setting. `predict` makes it."""

    _pair: Pair
    _strategy: str
    _k: float
    _weights: Floats | None = None

    @cached_property
    def _system(self) -> System:
        return System.of(self._pair, self._strategy, self._k, self._weights)

    def __repr__(self) -> str:
        verdict = "collapses with no attack" if self.p_c is None else f"p_c = {self.p_c:.4f}"
        return f"<Prediction: {self._strategy}, k = {self._k:g}, {verdict}>"

    @property
    def p_c(self) -> float | None:
        """The least share of the cyber layer that must be kept; None if the pair collapses with no attack."""
        return self._system.p_c

    @property
    def single_network_limit(self) -> float | None:
        """What p_c tends to as k grows; None if a layer has no giant component even when it is whole."""
        return self._pair.limit

    def at(self, p: float) -> Outcome:
        """Return the steady state after one attack, and the stages that lead to it."""
        check_range("p", p, 0, 1)
        end = self._survivors(np.array([p], dtype=np.float64))[0]
        final = dict(zip(LAYERS, end.tolist(), strict=True))
        stages: list[StageShares] = []
        for stage in islice(self._system.stages(float(p)), _MOST_STAGES):
            stages.append(stage)
            gaps = [abs(each.functioning - final[each.layer]) for each in stages[-2:]]
            if settled := len(gaps) == 2 and max(gaps) < _SETTLED:
                break
        return Outcome(float(p), final["cyber"], final["physical"], tuple(stages), settled)

    def curve(self, points: int = 101) -> pd.DataFrame:
        """Return the steady state at even values of p from 0 to 1, as the columns `p, cyber, physical`."""
        import pandas as pd

        return pd.DataFrame(self._curve(points))

    def to_dict(self, points: int | None = None) -> dict[str, Any]:
        """Return the setting and its threshold as JSON values, and with `points` also the curve."""
        return dict(to_json(self.forecast(points)))

    def forecast(self, points: int | None = None) -> Forecast:
        """Return the setting, its threshold and any curve as a `Forecast`."""
        pair, k = self._pair, float(self._k)
        links = ByLayer(*(k * ratio for ratio in pair.ratios))
        forms = ByLayer(pair.cyber.form, pair.physical.form)
        curve = () if points is None else self._curve(points)
        return Forecast(self._strategy, k, links, forms, self.p_c, pair.limit, curve)

    def _curve(self, points: int) -> tuple[Shares, ...]:
        check_count("the number of points", points, 2, MAX_POINTS)
        p = np.arange(points) / (points - 1)
        return tuple(Shares(*row) for row in np.column_stack([p, self._survivors(p)]).tolist())

    def _survivors(self, p: Floats) -> Floats:
        x, y = self._system.steady_state(p)
        return np.column_stack([self._pair.cyber.size(x), self._pair.physical.size(y)])


def predict(
    cyber: Network | str,
    physical: Network | str,
    strategy: str = "regular",
    *,
    k: float | None = None,
    distribution: Distribution | None = None,
    giant: str | None = None,
    min_share: float = 0.05,
) -> Prediction:
    """Solve the equations of Yağan, Qian, Zhang and Cochran (2012) for a random attack on the cyber layer.

    Args:
        cyber: The communication network, or its source. A generator needs no `n`; without one, the layers
            count as equally large.
        physical: The network that it serves, likewise.
        strategy: `regular`, `random` or `unidirectional`.
        k: The budget, as links for each node of the larger network. It need not be whole.
        distribution: For `random` and `unidirectional`: weights of the inter-degrees 0, 1, 2 and so on in
            the larger network, in place of Poisson. Its mean is the budget, so `k` may be left out.
        giant: How to find P(x): `measured` on the network, from its `degrees`, or as for an `er` network of
            its mean degree. By default a generated network has its formula, and any other is measured.
        min_share: The share of a measured layer that must survive for it to count as standing.

    >>> prediction = predict("er:degree=4", "er:degree=4", "regular", k=2)
    >>> prediction
    <Prediction: regular, k = 2, p_c = 0.4137>
    >>> round(prediction.at(0.5).physical, 3), prediction.at(0.4).physical
    (0.57, 0.0)
    >>> predict("er:degree=3", "er:degree=3", "random", k=1)
    <Prediction: random, k = 1, collapses with no attack>
    """
    check_strategy(strategy)
    weights = None if distribution is None else probabilities(distribution)
    if weights is not None:
        k = _agreed_mean(weights, strategy, k)
    if k is None:
        raise InputError("give the budget as k, the links a node, or give a distribution.")
    pair = Pair.of(cyber, physical, giant, min_share)
    if not 0 < k <= pair.largest_k:
        raise InputError(f"k must be above 0 and at most {pair.largest_k:,} for these networks, not {k:g}.")
    return Prediction(pair, strategy, k, weights)


def _agreed_mean(weights: Floats, strategy: str, k: float | None) -> float:
    if strategy == "regular":
        raise InputError(f"{option('distribution')} is for random and unidirectional only, not for regular.")
    if k is not None:
        check_mean(weights, k)
    return mean_of(weights)


@dataclass(frozen=True)
class Budget:
    """The smallest budget that brings p_c down to a target.

    Attributes:
        target: The p_c that was wanted.
        k: The smallest k that reaches it, rounded up to three decimals; None if none does.
        prediction: That for `k`; or, if there is none, that for the largest budget that the networks take.
    """

    target: float
    k: float | None
    prediction: Prediction

    @property
    def whole_k(self) -> int | None:
        """The smallest whole k that reaches the target."""
        return None if self.k is None else math.ceil(self.k)

    @property
    def answer(self) -> ThresholdTarget:
        """The target and the budget, without the prediction."""
        return ThresholdTarget(self.target, self.k is not None, self.k, self.whole_k)

    def to_dict(self) -> dict[str, Any]:
        """Return the answer as JSON values."""
        return dict(to_json(self.answer))


def smallest_k(
    cyber: Network | str,
    physical: Network | str,
    strategy: str = "regular",
    *,
    p_c: float,
    giant: str | None = None,
    min_share: float = 0.05,
) -> Budget:
    """Find the smallest k whose threshold is `p_c` or lower. The other arguments are those of `predict`.

    More links never raise the threshold, but no number of them takes it below the cyber network's own.

    >>> budget = smallest_k("er:degree=4", "er:degree=4", "regular", p_c=0.35)
    >>> budget.k, budget.whole_k
    (2.959, 3)
    >>> beyond = smallest_k("er:degree=4", "er:degree=4", "regular", p_c=0.2)
    >>> beyond.k, round(beyond.prediction.single_network_limit, 4)
    (None, 0.25)
    """
    check_strategy(strategy)
    if not 0 < p_c <= 1:
        raise InputError(f"the wanted p_c must be above 0 and at most 1, not {p_c:g}.")
    pair = Pair.of(cyber, physical, giant, min_share)

    def with_budget(steps: int) -> Prediction:
        return Prediction(pair, strategy, steps / _STEPS)

    def reaches(steps: int) -> bool:
        found = with_budget(steps).p_c
        return found is not None and found <= p_c

    most = pair.largest_k * _STEPS
    if not reaches(most):
        return Budget(p_c, None, with_budget(most))
    fewest = bisect_left(range(most), True, lo=1, key=reaches)
    return Budget(p_c, fewest / _STEPS, with_budget(fewest))
