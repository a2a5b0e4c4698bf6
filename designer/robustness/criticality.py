"""The loss that each node, edge or link causes by failing alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from designer.cascade import Model
from designer.runtime import progress
from designer.runtime.threads import in_threads
from designer.topology.parts import groups_named
from designer.topology.quantities import tidy

if TYPE_CHECKING:
    import pandas as pd

_BATCHES = 200  # Each has a cost of its own that grows with the plan, so their number does not.


def single_failures(model: Model, layer: str, threads: int) -> pd.DataFrame:
    """Return the table of `designer.critical`: a row for each part of `layer`, the largest loss first."""
    import pandas as pd

    numbers = model.parts.of(layer)
    intact, batches = model.contingencies(np.empty((1, 0), dtype=np.int64)), []
    singles = np.array_split(numbers[:, None], min(len(numbers) // 100 + 1, _BATCHES))
    with progress.task("Failing each in turn", len(numbers)) as advance:
        for batch in in_threads(model.contingencies, singles, threads):
            batches.append(batch)
            advance(len(batch))
    lost = intact - np.concatenate(batches)
    names = {group: model.parts.names(group) for group in groups_named(layer)}
    table = {
        "layer": [group for group, (ids, _) in names.items() for _ in ids],
        "id": [each for ids, _ in names.values() for each in ids],
        "label": [each for _, labels in names.values() for each in labels],
        "loss": model.scoring.exact_score(lost),
        "cyber_lost": lost[:, 0].astype(np.int32),
        "physical_lost": lost[:, 1].astype(np.int32),
    }
    if model.basis:
        table["lost_mw"] = list(map(tidy, lost[:, -1].tolist()))
    return pd.DataFrame(table).sort_values("loss", ascending=False, kind="stable", ignore_index=True)
