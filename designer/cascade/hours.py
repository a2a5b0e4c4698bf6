"""One event hour by hour. Each period is judged afresh, and ends with a repair or an empty battery."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from designer.cascade.models import Model
from designer.cascade.run import cascade_after, open_engine
from designer.results.cascade import Cascade, failures
from designer.results.risk import Period
from designer.runtime import progress
from designer.topology import Ints
from designer.topology.arrays import changed
from designer.topology.naming import UNBUILT
from designer.topology.quantities import tidy

if TYPE_CHECKING:
    from designer.store import Store


def with_batteries(model: Model, hour: float) -> Model:
    """Return the model at an hour of an event: the routers whose batteries last longer are autonomous."""
    plan = model.plan
    routers = np.union1d(plan.autonomous["cyber"], np.flatnonzero(plan.cyber.quantities.battery_hours > hour))
    # The copy keeps the plan's fingerprint, by which the Cypher engine finds the stored links.
    return model.spec(
        changed(plan, autonomous={**plan.autonomous, "cyber": routers}, fingerprint=plan.fingerprint)
    )


def hour_by_hour(
    model: Model, parts: Ints, hours: Sequence[float], engine: str = "native", store: "Store | None" = None
) -> tuple[Cascade, list[Cascade]]:
    """Fail `parts`, each for its `hours`. Return the worst cascade with all periods, and each period's own.

    A battery that runs out starts a new period only if its router then fails.
    """
    plan, repairs, last = model.plan, np.array(hours), max(hours, default=0)
    batteries, load_mw = plan.cyber.quantities.battery_hours, tidy(model.scoring.totals[-1])
    changes = np.unique([0, *repairs, *batteries[batteries < last]]).tolist()
    periods, cascades = list[Period](), list[Cascade]()
    with open_engine(plan, engine, store) as opened, progress.task("Running the event", last) as advance:
        for start, end in pairwise(changes):
            out = np.setdiff1d(parts[repairs > start], UNBUILT)
            back = np.setdiff1d(parts[(repairs == start) & (repairs > 0)], [*out, UNBUILT])
            found = with_batteries(model, start).cascade(opened, out)
            found = replace(found, plan=plan, model=model.spec.name)
            repaired, drained = tuple(each.id for each in model.parts.described(back)), _drained(found, start)
            if not periods or repaired or drained:
                served_mw = found.served_mw or 0.0
                lost_mw = round(load_mw - served_mw, 7) + 0.0
                periods.append(Period(start, end, served_mw, lost_mw, 0, repaired, drained))
                cascades.append(found)
            energy = tidy(periods[-1].lost_mw * (end - periods[-1].from_hour))
            periods[-1] = replace(periods[-1], to_hour=end, unserved_mwh=energy)
            advance(end - start)
    worst = min(cascades, key=lambda each: each.served_mw or 0, default=None)
    return replace(worst or cascade_after(model, parts[:0], engine, store), periods=tuple(periods)), cascades


def _drained(cascade: Cascade, hour: float) -> tuple[str, ...]:
    """Return the routers whose batteries run out at `hour`, and which have no other power in `cascade`."""
    routers = cascade.plan.cyber
    batteries = routers.quantities.battery_hours
    empty = set(routers.ids_at(np.flatnonzero((batteries == hour) & (batteries > 0))))
    dark = (each for each in failures(cascade.record) if (each.layer, each.cause) == ("cyber", "unsupported"))
    return tuple(router for each in dark for router in each.ids if router in empty)
