"""The flows and the dispatch of a power case, to hold against the tool that solved it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from designer.power import balanced
from designer.topology import Floats, Network

_DIGITS = 9  # Of a MW. Beyond them, figures differ by rounding alone.


@dataclass(frozen=True, eq=False)
class BaseFlows:
    """A case with every island balanced, before any redispatch. A limit that does not exist is NaN.

    Attributes:
        flows: A row for each circuit in the order of the case, and then for each DC line: `from`, `to`,
            `kind`, `mw` as it leaves `from`, `rating_mw` and `loading_percent`.
        dispatch: A row for each unit: `bus`, `mw`, and the case's `least_mw` and `most_mw`.
        changes: A sentence for each way in which the balancing changed the case.
    """

    flows: pd.DataFrame
    dispatch: pd.DataFrame
    changes: tuple[str, ...]

    @classmethod
    def of(cls, network: Network) -> Self:
        """Balance a network and solve its DC power flow."""
        state, case = balanced(network), network.quantities
        ends, dc_lines = np.concatenate([state.ends, state.dc_ends]), len(state.dc_ends)
        mw = np.concatenate([state.flows(), -state.dc_mw[:, 0]])
        rating = np.concatenate([case.branches["rating"], np.full(dc_lines, np.inf)])
        kinds = np.where(np.isinf(case.branches["susceptance"]), "switch", "branch").tolist()
        flows = pd.DataFrame({"from": network.ids_at(ends[:, 0]), "to": network.ids_at(ends[:, 1])})
        flows = flows.assign(kind=kinds + ["DC line"] * dc_lines, mw=_shown(mw), rating_mw=_shown(rating))
        flows["loading_percent"] = (100 * flows["mw"].abs() / flows["rating_mw"]).round(3)
        units = {"mw": state.output, "least_mw": case.units["least"], "most_mw": case.units["most"]}
        dispatch = {"bus": network.ids_at(state.unit_buses)} | {key: _shown(mw) for key, mw in units.items()}
        return cls(flows, pd.DataFrame(dispatch), tuple(state.changes))


def _shown(megawatts: Floats) -> Floats:
    return np.where(np.isinf(megawatts), np.nan, megawatts.round(_DIGITS) + 0.0)
