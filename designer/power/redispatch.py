"""The linear programme (LP) for DC redispatch and load shedding, for the operator and for the base state.

Few branch limits ever bind, so the LP has no angle variables. A branch's PTDF row is added only once the
branch is overloaded, and HiGHS continues from its last basis. The optimum is that of the full LP.
"""

import threading
from typing import Any, NamedTuple

import numpy as np

from designer.errors import DesignerError
from designer.power.solver import Solver, angles_and_flows, ptdf
from designer.runtime.compiled import compiled
from designer.topology import Floats, Ints, Mask

_ROWS_PER_ROUND = 12  # The worst overloads that get a row in one round. It grows with the number of rows.
_LIMIT_TOLERANCE = 1e-6  # MW
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}
# On rare, highly degenerate LPs the simplex method stalls. Each retry adds these options and starts afresh.
_RETRIES = ({"simplex_scale_strategy": 2}, {"presolve": "on"}, {"solver": "ipm"})
_thread = threading.local()  # Keeps one `Highs` for each thread: building one takes as long as a small LP.


class ControlActions(NamedTuple):
    """The changes of injection that a redispatch may use. Each array has shape (actions,)."""

    buses: Ints
    signs: Floats  # +1 raises the injection at the bus (more output, or less load), and -1 lowers it.
    max_mw: Floats
    costs: Floats  # Per MW.


def solve_redispatch(
    solver: Solver, islands: Ints, flows: Floats, limits: Floats, actions: ControlActions, penalty: float
) -> Floats:
    """Solve the redispatch LP with soft branch `limits`, and return the MW of each action.

    It minimises the cost of the actions plus `penalty` for each MW over a limit, and keeps islands balanced.
    `flows` must be the last solution of `solver`.
    """
    from highspy import Highs

    if not (count := len(actions.buses)):
        return np.empty(0)
    if not hasattr(_thread, "highs"):
        _thread.highs = Highs()  # type: ignore[no-untyped-call]
    _thread.highs.clear()
    highs = _with_options(_thread.highs, _OPTIONS)
    labels, rows = np.unique(islands[actions.buses], return_inverse=True)
    indices, amounts = np.arange(count), np.zeros(count)
    zeros = np.zeros(len(labels))  # In each island, the changes of injection add up to zero.
    highs.addRows(len(labels), zeros, zeros, 0, [], [], [])
    highs.addCols(count, actions.costs, amounts, actions.max_mw, count, indices, rows, actions.signs)
    has_row = np.zeros((2, len(flows)), dtype=bool)  # For the positive and the negative direction of flow.
    while True:
        upper, starts, columns, values = _new_rows(solver, flows, limits, actions, amounts, has_row)
        if not (added := len(upper)):
            return amounts
        # Each row is `values @ x - slack <= upper`, with a new slack variable that costs `penalty`.
        indices, first, ones = np.arange(added), highs.getNumRow(), np.ones(added)
        highs.addRows(added, -np.inf * ones, upper, len(values), starts, columns, values)
        highs.addCols(added, penalty * ones, 0 * ones, np.inf * ones, added, indices, first + indices, -ones)
        amounts = _optimum(highs)[:count].clip(0, actions.max_mw)


@compiled
def _new_rows(
    solver: Solver, flows: Floats, limits: Floats, actions: ControlActions, amounts: Floats, has_row: Mask
) -> tuple[Floats, Ints, Ints, Floats]:
    """Return the upper bounds and the CSR arrays of the rows for the worst overloads that `amounts` leave."""
    injection, excess, added = np.zeros(len(solver.ranks)), np.zeros(len(flows)), 0
    for action, bus in enumerate(actions.buses):
        injection[bus] += actions.signs[action] * amounts[action]
    _, change = angles_and_flows(solver, injection, np.zeros(0))
    for branch in range(len(flows)):
        if not has_row[int(flows[branch] + change[branch] < 0), branch]:
            excess[branch] = abs(flows[branch] + change[branch]) - limits[branch]
            added += excess[branch] > _LIMIT_TOLERANCE
    added = min(added, max(_ROWS_PER_ROUND, int(np.count_nonzero(has_row.ravel())) // 2))
    upper, starts, count = np.empty(added), np.empty(added, np.int32), 0
    columns, values = np.empty(added * len(amounts), np.int32), np.empty(added * len(amounts))
    for row in range(added):
        branch = int(excess.argmax())
        direction, factors = np.sign(flows[branch] + change[branch]), ptdf(solver, branch, actions.buses)
        excess[branch], has_row[int(direction < 0), branch] = 0, True
        upper[row], starts[row] = limits[branch] - direction * flows[branch], count
        for action, factor in enumerate(factors):
            columns[count], values[count] = action, factor * actions.signs[action] * direction
            count += abs(values[count]) > 1e-9
    return upper, starts, columns[:count], values[:count]


def _with_options(highs: Any, options: Any) -> Any:
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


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
            return np.fromiter(highs.getSolution().col_value, np.float64)
    raise DesignerError(
        f"HiGHS could not solve a redispatch: {highs.modelStatusToString(highs.getModelStatus())}. No result "
        "is given, since it could be wrong. Look for reactances, ratings or limits of an extreme size."
    )
