"""Reading a job's attacks, and checking them against its plans before any work starts."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.attacks.attack import DEFAULT_LAYER, Attack, swap_hint
from designer.attacks.listed import listed_parts
from designer.errors import InputError, quoted
from designer.topology import LAYERS, Floats, Network, Plan, geography
from designer.topology.naming import UNBUILT
from designer.topology.parts import layers_named

ALL = ("random", "random@physical", "disc@both", "degree", "worst")
Given = str | Attack | Sequence[str | Attack]

_FAR = 10  # Suggest swapping a centre's coordinates if that brings it this many times nearer to a node.
_log = logging.getLogger(__name__)


def threats_to(
    plans: Sequence[Plan], given: Given, p: float | None = None, layer: str = DEFAULT_LAYER
) -> list[Attack]:
    """Return the `given` attacks without repeats, after checking them against the plans.

    The text `all` stands for `ALL`. `layer` is the default layer. Attacks that are not bounded get `p`.
    """
    attacks: list[Attack] = []
    for each in [given] if isinstance(given, str | Attack) else given:
        attacks += _expand_all(plans, layer, p) if each == "all" else [Attack.parse(each, layer)]
    attacks = [each if p is None or each.is_bounded else replace(each, p=float(p)) for each in attacks]
    if not attacks:
        raise InputError("at least one attack is needed.")
    attacks = list(dict.fromkeys(attacks))
    for attack in attacks:
        for plan in plans:
            check_attack(attack, plan)
    return attacks


def check_attack(attack: Attack, plan: Plan) -> None:
    """Refuse an attack that names what the networks lack, or a disc that misses them."""
    if attack.has_events and not plan.cyber.quantities.battery_hours.any():
        _log.info("No router of %s has battery_hours, so each fails with its power.", quoted(plan.cyber.name))
    if attack.kind == "disc":
        _check_disc(attack, plan)
    elif (attack.nodes or attack.outages) and UNBUILT in listed_parts(attack, plan):
        _log.warning("Plan %s lacks a link that %s names, so that cannot fail.", quoted(plan.name), attack)


def _expand_all(plans: Sequence[Plan], default_layer: str, p: float | None) -> list[Attack]:
    attacks = [Attack.parse(each, default_layer) for each in ALL]
    if p is not None:
        _log.warning("Left out the attack worst, which is for all values of p. See `designer attack`.")
        attacks = [attack for attack in attacks if attack.kind != "worst"]
    for network in (plan.network(layer) for plan in plans for layer in LAYERS):
        if not network.located.any():
            _log.warning("Left out the attack disc@both: %s has no coordinates.", quoted(network.name))
            return [attack for attack in attacks if attack.kind != "disc"]
    return attacks


def _check_disc(attack: Attack, plan: Plan) -> None:
    networks = [plan.network(layer) for layer in layers_named(attack.layer)]
    for network in networks:
        if not network.located.any():
            raise InputError(f"a disc attack needs coordinates, and network {quoted(network.name)} has none.")
        if missing := np.count_nonzero(~network.located):
            fate = "are never hit" if attack.km is not None else "fail last"
            _log.warning("%d nodes of %s have no coordinates, and %s.", missing, quoted(network.name), fate)
    if not attack.centre:
        return
    lon, lat = attack.centre
    distances = _km_from(networks, attack.centre)
    gap = np.nanmin(distances)
    swapped = np.nanmin(_km_from(networks, (lat, lon))) if abs(lon) <= 90 else np.inf
    is_swapped = swapped <= (attack.km or 0) or _FAR * swapped < gap
    hint = swap_hint(attack.centre) if is_swapped else ""
    if attack.km is not None and gap > attack.km:
        if np.nanmin(_km_from([plan.cyber, plan.physical], attack.centre)) <= attack.km:
            hint = " It holds nodes of the other layer: end it with @both."
        nearest = quoted([node for network in networks for node in network.ids][np.nanargmin(distances)])
        raise InputError(f"{attack} holds no node: the nearest, {nearest}, is {gap:,.0f} km away.{hint}")
    if attack.km is None and hint and swapped < gap:
        _log.warning("%s", f"The centre of {attack} is {gap:,.0f} km from the nearest node.{hint}")


def _km_from(networks: Sequence[Network], centre: tuple[float, float]) -> Floats:
    return geography.kilometres(np.concatenate([each.coordinates for each in networks]), np.array(centre))
