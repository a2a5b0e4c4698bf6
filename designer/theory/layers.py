"""From the networks that the user names to what the equations need of them: P(x) and the sizes."""

from dataclasses import dataclass

import numpy as np

from designer.allocator.distribution import MAX_INTER_DEGREE, mean_of
from designer.errors import InputError, unknown_choice
from designer.errors.limits import check_range
from designer.sources import read_network
from designer.sources.generators import GENERATORS, ErdosRenyi, ScaleFree, parse_generator
from designer.theory.giant import GiantShare, erdos_renyi, from_degrees, measured
from designer.topology import Floats, Network

FORMS = ("measured", "degrees", "er")


@dataclass(frozen=True)
class Pair:
    """Two layers before they are linked. `sizes` is None if either is a generator without `n`."""

    cyber: GiantShare
    physical: GiantShare
    sizes: tuple[int, int] | None

    @classmethod
    def of(cls, cyber: Network | str, physical: Network | str, form: str | None, min_share: float) -> "Pair":
        """Find P(x) for two networks or sources, in the given form or else in the one that suits each."""
        if form is not None and form not in FORMS:
            raise unknown_choice("form of P(x)", form, FORMS)
        check_range("the least surviving share", min_share, 0, 1)
        (one, size), (other, other_size) = (_layer(source, form, min_share) for source in (cyber, physical))
        return cls(one, other, (size, other_size) if size and other_size else None)

    @property
    def ratios(self) -> tuple[float, float]:
        """Each layer's mean inter-degree for k = 1. Layers of unknown size count as equally large."""
        cyber, physical = self.sizes or (1, 1)
        return max(cyber, physical) / cyber, max(cyber, physical) / physical

    @property
    def largest_k(self) -> int:
        """The budget at which every pair of nodes is linked, or else the largest that we accept."""
        return min(MAX_INTER_DEGREE, *self.sizes) if self.sizes else MAX_INTER_DEGREE

    @property
    def limit(self) -> float | None:
        """What p_c tends to as k grows: the cyber network's own threshold, if both layers can stand."""
        return None if self.physical.onset is None else self.cyber.onset


def is_generator(source: str) -> bool:
    """Tell whether a source describes a random network, which theory need not draw.

    >>> is_generator("er:degree=4"), is_generator("er")
    (True, False)
    """
    return source.startswith(tuple(f"{scheme}:" for scheme in GENERATORS))


def _layer(source: Network | str, form: str | None, min_share: float) -> tuple[GiantShare, int | None]:
    if isinstance(source, str) and is_generator(source):
        generator = parse_generator(source)
        if form != "measured":
            return _from_generator(generator, form), generator.n
        if generator.n is None:
            raise InputError(f"{source}: P(x) can be measured only on a network with a size. Add n=5000.")
    network = source if isinstance(source, Network) else read_network(source)
    if form is None and is_generator(network.source):
        return _from_generator(parse_generator(network.source), form), len(network)
    if form in (None, "measured"):
        return measured(network, min_share), len(network)
    return _from_distribution(np.bincount(network.degrees) / len(network), form, "degrees"), len(network)


def _from_generator(generator: ErdosRenyi | ScaleFree, form: str | None) -> GiantShare:
    if isinstance(generator, ErdosRenyi):
        return erdos_renyi(generator.degree)
    return _from_distribution(generator.degree_probabilities(), form, "scale-free")


def _from_distribution(probabilities: Floats, form: str | None, name: str) -> GiantShare:
    return erdos_renyi(mean_of(probabilities)) if form == "er" else from_degrees(probabilities, name)
