"""Attacks: which nodes fail first, and in what order."""

from designer.attacks.attack import Attack, layers_named, parse_attacks
from designer.attacks.orders import Attacker, removed_count

__all__ = ["Attack", "Attacker", "layers_named", "parse_attacks", "removed_count"]
