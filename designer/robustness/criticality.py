"""The nodes whose failure alone does the most harm."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from designer.cascade import model_named
from designer.errors.limits import MAX_CRITICAL_NODES, check_count
from designer.model import LAYERS, Floats, Plan
from designer.model.wiring import Wiring
from designer.robustness.trials import split
from designer.runtime import progress
from designer.runtime.threads import in_threads, thread_count

if TYPE_CHECKING:
    import pandas as pd


def critical(plan: Plan, *, model: str = "giant", jobs: int | None = None) -> pd.DataFrame:
    """Rank the nodes of both layers by the loss that each one's failure causes, the worst first.

    The columns are `layer, id, label, loss, cyber_lost, physical_lost`. The last two count the nodes that
    survive with no attack, less those that survive this one; `loss` is the fall in the `model`'s score,
    by default the mean of the two as shares of their layers. It can be negative, when a failure lets a better
    component be the largest. Of equal losses the earliest node comes first. The cost is one cascade a node.

    >>> from designer import Network
    >>> path = Network(["a", "b", "c"], [(0, 1), (1, 2)])
    >>> worst = critical(Plan(path, path, [(0, 0), (1, 1), (2, 2)])).iloc[0]
    >>> worst["layer"], worst["id"], int(worst["physical_lost"])
    ('cyber', 'b', 2)
    """
    import pandas as pd

    check_count("the number of nodes to rank, at one cascade each,", plan.size, 1, MAX_CRITICAL_NODES)
    ready, wiring = model_named(model)(plan), Wiring.of(plan)

    def outcomes(failing: range) -> Floats:
        levels = np.zeros((len(failing), plan.size), dtype=np.uint16)
        levels[np.arange(len(failing)), failing] = 1
        return ready.sweep(wiring, levels, 1)[:, 0]

    batches = []
    with progress.task("Failing each node in turn", plan.size) as advance:
        for batch in in_threads(outcomes, split(range(plan.size), plan.size), thread_count(jobs)):
            batches.append(batch)
            advance(len(batch))
    lost = ready.sweep(wiring, np.zeros((1, plan.size), dtype=np.uint16), 1)[0] - np.concatenate(batches)
    table = {
        "layer": np.repeat(LAYERS, [len(plan.cyber), len(plan.physical)]),
        "id": plan.cyber.ids + plan.physical.ids,
        "label": plan.cyber.labels + plan.physical.labels,
        "loss": ready.scoring.loss(lost),
        "cyber_lost": lost[:, 0].astype(np.int32),
        "physical_lost": lost[:, 1].astype(np.int32),
    }
    return pd.DataFrame(table).sort_values("loss", ascending=False, kind="stable", ignore_index=True)
