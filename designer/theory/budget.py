"""The designer's question: how many links does a wanted threshold take?"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from designer.errors import InputError
from designer.results.codec import to_json
from designer.theory.forecast import ThresholdTarget
from designer.theory.layers import Pair
from designer.theory.prediction import Prediction
from designer.theory.system import check_strategy
from designer.topology import Network

_STEPS = 1_000  # For each unit of k.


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
        """Give the answer as JSON values."""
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
