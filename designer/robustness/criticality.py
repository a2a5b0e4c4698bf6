"""The nodes, edges or links whose failure alone does the most harm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from designer.cascade import model_spec
from designer.runtime import progress
from designer.runtime.threads import in_threads, thread_count
from designer.topology import Plan
from designer.topology.parts import Parts, groups_named
from designer.topology.quantities import tidy

if TYPE_CHECKING:
    import pandas as pd

_BATCHES = 200  # Each has a cost of its own that grows with the plan, so their number does not.


def critical(
    plan: Plan,
    *,
    layer: str = "both",
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Rank the nodes of both layers by the loss that each one's failure causes, the worst first.

    The columns are `layer, id, label, loss, cyber_lost, physical_lost`. The last two count the nodes that
    survive with no attack, less those that survive this one; `loss` is the fall in the `model`'s score,
    by default the mean of the two as shares of their layers. It can be negative, when a failure lets a better
    component be the largest. Of equal losses the earliest node comes first. `layer` chooses other parts, as
    an attack's does; an edge or a link has the id `A--B`.

    Under `supply` and `flow`, `loss` is a share of all load and `lost_mw` the same in MW. There each
    failure takes a whole cascade; under `giant`, one that stays local costs little time.

    >>> from designer import Network
    >>> path = Network(["a", "b", "c"], [(0, 1), (1, 2)])
    >>> worst = critical(Plan(path, path, [(0, 0), (1, 1), (2, 2)])).iloc[0]
    >>> worst["layer"], worst["id"], int(worst["physical_lost"])
    ('cyber', 'b', 2)
    """
    import pandas as pd

    ready, parts = model_spec(model, centres, control, tolerance)(plan), Parts(plan)
    numbers = parts.of(layer)
    whole, batches = ready.contingencies(np.empty((1, 0), dtype=np.int64)), []
    singles = np.array_split(numbers[:, None], min(len(numbers) // 100 + 1, _BATCHES))
    with progress.task("Failing each in turn", len(numbers)) as advance:
        for batch in in_threads(ready.contingencies, singles, thread_count(jobs)):
            batches.append(batch)
            advance(len(batch))
    lost = whole - np.concatenate(batches)
    names = {group: parts.names(group) for group in groups_named(layer)}
    table = {
        "layer": [group for group, (ids, _) in names.items() for _ in ids],
        "id": [each for ids, _ in names.values() for each in ids],
        "label": [each for _, labels in names.values() for each in labels],
        "loss": ready.scoring.exact_score(lost),
        "cyber_lost": lost[:, 0].astype(np.int32),
        "physical_lost": lost[:, 1].astype(np.int32),
        **({"lost_mw": list(map(tidy, lost[:, -1].tolist()))} if ready.basis else {}),
    }
    return pd.DataFrame(table).sort_values("loss", ascending=False, kind="stable", ignore_index=True)
