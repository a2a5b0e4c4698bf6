"""Random networks, written as `er:n=5000,degree=4,seed=1` or `scale-free:n=5000,exponent=2.7,seed=1`."""

from dataclasses import MISSING, dataclass, fields
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from designer.errors import InputError, quoted, unknown_choice
from designer.errors.limits import MAX_EDGES, MAX_NODES, check_count, check_range, check_seed
from designer.topology import Floats, Ints
from designer.topology.arrays import distinct

MAX_DEGREE = 1_000_000


@dataclass(frozen=True, kw_only=True)
class ErdosRenyi:
    """`n` nodes and `round(n * degree / 2)` edges, all such graphs being equally likely.

    >>> len(ErdosRenyi(n=100, degree=4).edges())
    200
    """

    n: int | None = None
    degree: float
    seed: int = 0

    def __post_init__(self) -> None:
        _check_size_and_seed(self.n, self.seed)
        check_range("degree", self.degree, 0, min(self.n - 1, MAX_DEGREE) if self.n else MAX_DEGREE)

    def edges(self) -> Ints:
        """Draw the edges, as pairs of positions."""
        n = _size(self.n, self.degree)
        pairs, count = n * (n - 1) // 2, round(n * self.degree / 2)
        random = np.random.default_rng(self.seed)
        codes: Ints = random.permutation(pairs)[:count] if pairs <= 4 * count else np.empty(0, np.int64)
        while len(codes) < count:
            codes = distinct(np.concatenate([codes, random.integers(pairs, size=count - len(codes))]))
        # Code c joins node c mod n to the node c div n + 1 steps round a ring: each pair has one code.
        steps, one = np.divmod(codes, n)
        return np.column_stack([one, (one + steps + 1) % n])


@dataclass(frozen=True, kw_only=True)
class ScaleFree:
    """The erased configuration model: degree k has a probability in proportion to `k ** -exponent`.

    Degrees run from `min_degree` to `max_degree`, and never past `n - 1`. Stubs are paired by a shuffle.
    The loops and parallel edges that this makes are dropped on reading, so hubs end a little smaller.
    """

    n: int | None = None
    exponent: float
    min_degree: int = 2
    max_degree: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        _check_size_and_seed(self.n, self.seed)
        check_range("exponent", self.exponent, 1, 20)
        check_count("max_degree", self.max_degree, 1, MAX_DEGREE)
        check_count("min_degree", self.min_degree, 1, self._largest_degree)

    @property
    def _largest_degree(self) -> int:
        return min(self.max_degree, self.n - 1) if self.n else self.max_degree

    def degree_probabilities(self) -> Floats:
        """Return the distribution that degrees are drawn from: item k is the probability of degree k.

        >>> ScaleFree(exponent=2, min_degree=1, max_degree=2).degree_probabilities().tolist()
        [0.0, 0.8, 0.2]
        """
        weights = np.zeros(self._largest_degree + 1)
        weights[self.min_degree :] = np.arange(self.min_degree, len(weights), dtype=float) ** -self.exponent
        weights /= weights.sum()
        return weights

    def edges(self) -> Ints:
        """Draw the edges, as pairs of positions. If the stubs are odd in number, one is left over."""
        probabilities = self.degree_probabilities()
        n = _size(self.n, float(probabilities @ np.arange(len(probabilities))))
        random = np.random.default_rng(self.seed)
        degrees = random.choice(len(probabilities), size=n, p=probabilities)
        stubs = random.permutation(np.repeat(np.arange(n), degrees))
        return stubs[: len(stubs) // 2 * 2].reshape(-1, 2)


GENERATORS: dict[str, type[ErdosRenyi | ScaleFree]] = {"er": ErdosRenyi, "scale-free": ScaleFree}


def parse_generator(text: str) -> ErdosRenyi | ScaleFree:
    """Read a generator and check its numbers. `n` may be left out, for theory has no need of it.

    >>> parse_generator("er:degree=4")
    ErdosRenyi(n=None, degree=4, seed=0)
    """
    scheme, _, settings = text.partition(":")
    if scheme not in GENERATORS:
        examples = "er:degree=4 or scale-free:exponent=2.7"
        raise InputError(f"{quoted(text)} is not a generator, such as {examples}.")
    try:
        return GENERATORS[scheme](**_arguments(GENERATORS[scheme], settings))
    except InputError as error:
        raise InputError(f"{text}: {error}") from error


def _arguments(generator: type[ErdosRenyi | ScaleFree], settings: str) -> dict[str, Any]:
    defaults = {field.name: field.default for field in fields(generator)}
    arguments: dict[str, float] = {}
    for setting in filter(str.strip, settings.split(",")):
        name, equals, value = (part.strip() for part in setting.partition("="))
        name = name.lower().replace("-", "_")
        if not equals:
            form = "name=number, with no comma in a number"
            raise InputError(f"write settings as {form}, not {quoted(setting)}.")
        if name not in defaults:
            raise unknown_choice("setting", name, defaults)
        if name in arguments:
            raise InputError(f"{name} is given twice.")
        arguments[name] = _number(name, value)
    for name, default in defaults.items():
        if default is MISSING and name not in arguments:
            raise InputError(f"{name} is missing. Add it, as in {name}=3.")
    return arguments


def _number(name: str, text: str) -> float:
    """Read a number exactly, as an `int` if it is whole: `1e6` is a fine `n`, and a seed has 19 digits."""
    try:
        number = Decimal(text)
        return int(number) if number.adjusted() < 30 and number == number.to_integral() else float(number)
    except (InvalidOperation, OverflowError, ValueError) as error:
        raise InputError(f"{name} must be a number, not {quoted(text)}.") from error


def _check_size_and_seed(n: int | None, seed: int) -> None:
    if n is not None:
        check_count("n", n, 2, MAX_NODES)
    check_seed(seed)


def _size(n: int | None, mean_degree: float) -> int:
    if n is None:
        raise InputError("a generator needs the number of nodes to make a network. Add it, as in n=5000.")
    if (edges := round(n * mean_degree / 2)) > MAX_EDGES:
        raise InputError(f"{edges:,} edges are more than the limit of {MAX_EDGES:,}. Lower n or the degree.")
    return n
