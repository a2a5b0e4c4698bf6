"""What theory answers, as values."""

from dataclasses import dataclass
from typing import Annotated, Any

from designer.results.codec import INLINE, to_json
from designer.results.values import ByLayer, Shares
from designer.theory.system import StageShares


@dataclass(frozen=True)
class Outcome(Shares):
    """The cascade after an attack that keeps a random share `p` of the cyber layer.

    Attributes:
        p: The share that was kept.
        cyber: The share of the cyber layer that survives. It is solved for, not read off the last stage.
        physical: That of the physical layer.
        stages: The recursion from stage 1, until both layers are within 1e-6 of those shares.
        settled: False if `stages` was cut off before that, at 10,000. It takes a `p` all but equal to p_c.
    """

    stages: tuple[StageShares, ...]
    settled: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the outcome as JSON values."""
        return dict(to_json(self))


@dataclass(frozen=True)
class ThresholdTarget:
    """A wanted threshold, and the smallest budget that reaches it, if any does."""

    p_c: float
    reachable: bool
    k: float | None
    whole_k: int | None


@dataclass(frozen=True)
class Forecast:
    """A setting and its threshold, with whichever of a curve, a target and an outcome were asked for."""

    strategy: str
    k: float
    mean_links: ByLayer[float]
    giant: ByLayer[str]  # The form of P(x).
    p_c: float | None
    single_network_limit: float | None
    curve: tuple[Shares, ...] = ()
    target: ThresholdTarget | None = None
    outcome: Annotated[Outcome | None, INLINE] = None
