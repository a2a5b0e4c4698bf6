"""The linear programme that relieves overloaded branches, for the operator and for the base state.

Few branches ever bind. So the programme has no angles: a branch becomes a row, of its sensitivities, only
once it is overloaded, and HiGHS goes on from its last basis. The optimum is that of the whole programme.
"""

from typing import Any, NamedTuple

import numpy as np

from designer.errors import DesignerError
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import summed

_ROWS_A_ROUND = 12
_EXCESS = 1e-6  # MW
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}
# On rare, highly degenerate programmes the simplex method stalls. Each of these starts afresh.
# The first also takes any threads, since HiGHS refuses to run if the caller has used it with another number.
_RETRIES: tuple[dict[str, Any], ...] = (
    {"threads": 0, "simplex_scale_strategy": 2},
    {"presolve": "on"},
    {"solver": "ipm"},
)


class ControlActions(NamedTuple):
    """What can be done: each changes the injection at its bus, in its direction, by up to its room in MW."""

    buses: Ints
    signs: Floats
    room: Floats
    costs: Floats  # Of a MW.


def solve_redispatch(
    solver: Solver,
    closed: Mask,
    islands: Ints,
    flows: Floats,
    limits: Floats,
    actions: ControlActions,
    penalty: float,
) -> Floats:
    """Pull levers, with each island kept balanced, for the least cost + `penalty` times the excess left."""
    from highspy import Highs

    count, none = len(actions.buses), np.empty(0, dtype=np.int32)
    if not count:
        return np.empty(0)
    highs = _with(Highs(), _OPTIONS)  # type: ignore[no-untyped-call]
    highs.addCols(count, actions.costs, np.zeros(count), actions.room, 0, none, none, np.empty(0))
    homes = islands[actions.buses]
    by_island = np.argsort(homes, kind="stable")
    starts = np.unique(homes[by_island], return_index=True)[1]
    zeros = np.zeros(len(starts))
    highs.addRows(len(starts), zeros, zeros, count, starts, by_island, actions.signs[by_island])
    amounts, now, has_row = np.zeros(count), flows, np.zeros((2, len(flows)), dtype=bool)
    while True:
        excess = np.where(np.where(now > 0, *has_row), 0, np.abs(now) - limits)
        if not len(over := np.flatnonzero(excess > _EXCESS)):
            return amounts
        over = over[np.argsort(-excess[over], kind="stable")[: max(_ROWS_A_ROUND, has_row.sum() // 2)]]
        sides = np.sign(now[over])
        has_row[(sides < 0).astype(np.intp), over] = True
        rows = solver.sensitivities(closed, over)[:, actions.buses] * actions.signs * sides[:, None]
        _add_soft_rows(highs, rows, limits[over] - sides * flows[over], penalty)
        amounts = np.clip(_optimum(highs)[:count], 0, actions.room)
        now = flows + solver.flows(closed, summed(actions.buses, actions.signs * amounts, len(islands)))


def _with(highs: Any, options: dict[str, Any]) -> Any:
    for option, value in options.items():
        highs.setOptionValue(option, value)
    return highs


def _add_soft_rows(highs: Any, rows: Floats, most: Floats, penalty: float) -> None:
    """Keep each row at its `most` or below, or pay for what is above."""
    count, first = len(rows), highs.getNumRow()
    at, columns = np.nonzero(np.abs(rows) > 1e-9)
    starts, each = np.searchsorted(at, np.arange(count)), np.arange(count)
    highs.addRows(count, np.full(count, -np.inf), most, len(at), starts, columns, rows[at, columns])
    costs, room = np.full(count, penalty), np.full(count, np.inf)
    highs.addCols(count, costs, np.zeros(count), room, count, each, first + each, -np.ones(count))


def _optimum(highs: Any) -> Floats:
    from highspy import HighsModelStatus

    for options in ({}, *_RETRIES):
        if options:
            _with(highs, options).clearSolver()
        highs.run()
        if highs.getModelStatus() == HighsModelStatus.kOptimal:
            return np.array(highs.getSolution().col_value)
    raise DesignerError(
        f"HiGHS could not solve a redispatch: {highs.modelStatusToString(highs.getModelStatus())}. No figure "
        "is given, since it could be wrong. Look for reactances, ratings or limits of an extreme size."
    )
