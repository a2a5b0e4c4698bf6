"""Attacks: which nodes, edges or links fail first, and in what order."""

from designer.attacks.attack import Attack
from designer.attacks.orders import Attacker, removed_count, removed_counts
from designer.attacks.threats import check_attack, threats_to

__all__ = ["Attack", "Attacker", "check_attack", "removed_count", "removed_counts", "threats_to"]
