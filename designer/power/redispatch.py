"""The linear programme (LP) for DC redispatch and load shedding, for the operator and for the base state.

Few branch limits ever bind, so the LP has no angle variables. A branch's PTDF row is added only once the
branch is overloaded, and HiGHS continues from its last basis. The optimum is that of the full LP.
"""

from typing import Any, NamedTuple

import numpy as np

from designer.errors import DesignerError
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import summed

_ROWS_PER_ROUND = 12  # The worst overloads that get a row in one round. It grows with the number of rows.
_LIMIT_TOLERANCE = 1e-6  # MW
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}
# On rare, highly degenerate LPs the simplex method stalls. Each retry adds these options and starts afresh.
_RETRIES = ({"simplex_scale_strategy": 2}, {"presolve": "on"}, {"solver": "ipm"})


class ControlActions(NamedTuple):
    """The changes of injection that a redispatch may use. Each array has shape (actions,)."""

    buses: Ints
    signs: Floats  # +1 raises the injection at the bus (more output, or less load), and -1 lowers it.
    max_mw: Floats
    costs: Floats  # Per MW.


def solve_redispatch(
    solver: Solver,
    closed: Mask,
    islands: Ints,
    flows: Floats,
    limits: Floats,
    actions: ControlActions,
    penalty: float,
) -> Floats:
    """Solve the redispatch LP with soft branch `limits`, and return the MW of each action.

    It minimises the cost of the actions plus `penalty` for each MW over a limit, and keeps islands balanced.
    """
    from highspy import Highs

    count = len(actions.buses)
    if not count:
        return np.empty(0)
    highs = _with_options(Highs(), _OPTIONS)  # type: ignore[no-untyped-call]
    empty = np.empty(0, dtype=np.int32)
    highs.addCols(count, actions.costs, np.zeros(count), actions.max_mw, 0, empty, empty, np.empty(0))
    by_island = np.argsort(islands[actions.buses], kind="stable")
    _, starts = np.unique(islands[actions.buses[by_island]], return_index=True)
    zeros = np.zeros(len(starts))  # In each island, the changes of injection add up to zero.
    highs.addRows(len(starts), zeros, zeros, count, starts, by_island, actions.signs[by_island])
    amounts, new_flows = np.zeros(count), flows
    has_row = np.zeros((2, len(flows)), dtype=bool)  # For the positive and the negative direction of flow.
    while True:
        excess = np.where(np.where(new_flows > 0, *has_row), 0, np.abs(new_flows) - limits)
        if not len(over := np.flatnonzero(excess > _LIMIT_TOLERANCE)):
            return amounts
        over = over[np.argsort(-excess[over], kind="stable")[: max(_ROWS_PER_ROUND, has_row.sum() // 2)]]
        directions = np.sign(new_flows[over])
        has_row[(directions < 0).astype(np.intp), over] = True
        rows = solver.ptdf(closed, over)[:, actions.buses] * actions.signs * directions[:, None]
        _add_soft_rows(highs, rows, limits[over] - directions * flows[over], penalty)
        amounts = np.clip(_optimum(highs)[:count], 0, actions.max_mw)
        new_flows = flows + solver.flows(closed, summed(actions.buses, actions.signs * amounts, len(islands)))


def _with_options(highs: Any, options: Any) -> Any:
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def _add_soft_rows(highs: Any, rows: Floats, upper: Floats, penalty: float) -> None:
    """Add the constraints `rows @ x - slack <= upper`, with new slack variables that cost `penalty` each."""
    count, first = len(rows), highs.getNumRow()
    indices = np.arange(count)
    in_row, columns = np.nonzero(np.abs(rows) > 1e-9)
    starts = np.searchsorted(in_row, indices)
    highs.addRows(count, np.full(count, -np.inf), upper, len(columns), starts, columns, rows[in_row, columns])
    costs, infinity = np.full(count, penalty), np.full(count, np.inf)
    highs.addCols(count, costs, np.zeros(count), infinity, count, indices, first + indices, -np.ones(count))


def _optimum(highs: Any) -> Floats:
    """Return the optimal value of each variable, or raise `DesignerError` if every retry fails."""
    from highspy import HighsModelStatus

    for options in ({}, *_RETRIES):
        if options:
            _with_options(highs, options).clearSolver()
        # HiGHS keeps the number of threads of its first run, and refuses a model that asks for another.
        highs.resetGlobalScheduler(True)  # The caller's model may have run before ours.
        highs.run()
        highs.resetGlobalScheduler(True)  # It may also run after ours.
        if highs.getModelStatus() == HighsModelStatus.kOptimal:
            return np.array(highs.getSolution().col_value)
    raise DesignerError(
        f"HiGHS could not solve a redispatch: {highs.modelStatusToString(highs.getModelStatus())}. No result "
        "is given, since it could be wrong. Look for reactances, ratings or limits of an extreme size."
    )
