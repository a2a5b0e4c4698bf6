"""Feeders: the one-way links on which buses power routers."""

from dataclasses import replace

import numpy as np

from designer.errors.limits import MAX_LINKS, check_count
from designer.topology import Direction, Plan, geography


def with_feeders(plan: Plan, count: int | None, estimate_coordinates: bool = False) -> Plan:
    """Return the plan with each router also fed by its `count` nearest buses. None changes nothing."""
    if count is None:
        return plan
    cyber, physical = plan.cyber, plan.physical
    check_count("the number of feeders", count, 1, min(len(physical), MAX_LINKS // len(cyber)))
    routers, buses = (geography.full_coordinates(each, estimate_coordinates) for each in (cyber, physical))
    nearest = geography.nearest(routers, buses, count)
    feeders = np.column_stack([np.arange(len(cyber)).repeat(count), nearest.ravel()])
    directions = np.r_[plan.directions, np.full(len(feeders), Direction.PHYSICAL_SUPPORTS_CYBER)]
    parameters = {**plan.parameters, "feeders": int(count)}
    return replace(plan, links=np.r_[plan.links, feeders], directions=directions, parameters=parameters)
