"""Reading what a search is asked for: the plan to keep and the budget."""

from designer.allocator.request import link_count
from designer.errors import InputError, quoted
from designer.model import Network, Plan


def kept_plan(keep: Plan | None, cyber: Network, physical: Network) -> Plan:
    """Give the plan to add to, which is empty if none is kept."""
    if keep is None:
        return Plan(cyber, physical, [])
    if (keep.cyber, keep.physical) != (cyber, physical):
        raise InputError(
            f"plan {quoted(keep.name)} links {quoted(keep.cyber.name)} to {quoted(keep.physical.name)}, "
            f"so it cannot be kept between {quoted(cyber.name)} and {quoted(physical.name)}."
        )
    return keep


def new_links(kept: Plan, k: float | None, links: int | None, add: int | None) -> int:
    """Turn a budget, given in one of three ways, into the number of links to add."""
    if add is not None:
        if k is not None or links is not None:
            raise InputError("give the budget in one way: --k, --links or --add.")
        return link_count(kept.cyber, kept.physical, None, add)
    total = link_count(kept.cyber, kept.physical, k, links)
    if total - kept.cost < 1:
        raise InputError(
            f"a budget of {total:,} links leaves none to place: plan {quoted(kept.name)} has {kept.cost:,} "
            "already, and they count. To place N more, pass --add N."
        )
    return int(total - kept.cost)
