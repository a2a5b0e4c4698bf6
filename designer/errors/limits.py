"""The largest numbers that are accepted, and the checks that refuse others at once."""

import math
from numbers import Integral

from designer.errors import InputError

MAX_NODES = 20_000_000
MAX_EDGES = 50_000_000
MAX_LINKS = 50_000_000
MAX_SCENARIOS = 100_000
MAX_EVENT_ROWS = 1_000_000
MAX_DRAWN_ROWS = 10_000_000  # Rows of events times trials.
MAX_POINTS = 10_001
MAX_TRIAL_POINTS = 20_000_000  # Trials times points.
MAX_SECONDS = 30 * 24 * 3600
MAX_STEPS = 1_000_000
MAX_BUDGET = 10**15
MAX_MW = 10**9
MAX_TOLERANCE = 1_000
MAX_FRONTIER_PLANS = 30
MAX_SECURE = 5
MAX_JOBS = 1_024
MAX_SEED = 2**63 - 1  # The largest integer that Neo4j stores.


def check_range(name: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside `low` to `high`, both included. NaN is outside every range.

    >>> check_range("p", 1.5, 0, 1)
    Traceback (most recent call last):
    designer.errors.InputError: p must be from 0 to 1, not 1.5.
    """
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {value:,}.")


def check_count(name: str, value: int, low: int, high: int) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    if not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    check_range(name, value, low, high)


def allowed_seconds(seconds: float | None, steps: int | None, default: float) -> float:
    """Return the time that a search may take, which is infinite if only its steps are limited."""
    if steps is not None:
        check_count("the number of steps", steps, 0, MAX_STEPS)
    if seconds is None:
        return default if steps is None else math.inf
    check_range("the number of seconds", seconds, 0, MAX_SECONDS)
    return seconds


def check_trials(trials: int, points: int = 101) -> None:
    """Refuse more trials than fit in memory."""
    check_count("the number of trials", trials, 1, MAX_TRIAL_POINTS // max(points, 100))


def check_seed(seed: int) -> None:
    """Refuse a seed that NumPy or Neo4j would not take."""
    check_count("the seed", seed, 0, MAX_SEED)
