"""The DC flow against PYPOWER, and where elimination without pivoting fails."""

import numpy as np
import pytest
from flow_reference import components, pypower_gap, read_case
from hypothesis import given
from hypothesis import strategies as st
from power_cases import write_case
from pypower.api import case24_ieee_rts, case39, case118, case300

from designer import InputError, Network, Plan, read_network
from designer.cascade import model_spec
from designer.power.solver import Solver


@pytest.mark.parametrize("make", [case24_ieee_rts, case39, case118, case300])
def test_flows_are_pypowers_with_taps_shifters_negative_reactances_shunts_and_islands(make, tmp_path):
    bus, gen, branch = (make()[name].astype(float) for name in ("bus", "gen", "branch"))
    branch[::11, 9], branch[5, 3], bus[::7, 4] = 3, -branch[5, 3] / 3, 1.5
    assert (branch[:, 8] % 1).any()
    twins = [each.copy() for each in (bus, gen, branch)]
    for twin, numbers in zip(twins, (1, 1, 2), strict=True):
        twin[:, :numbers] += 10_000
    twins[0][:, 2] *= 0.9
    file = write_case(tmp_path / "case.m", *map(np.vstack, zip((bus, gen, branch), twins, strict=True)))
    network = read_network(file)
    model = model_spec("flow", control="none", tolerance=0.5)(Plan(Network("c", []), network, []))
    base, broken = (next(model.outage(np.arange(1, count, 9)).steps()) for count in (0, len(network)))
    assert len(set(base.islands)) == 2
    assert max(pypower_gap(read_case(file), state) for state in (base, broken)) < 1e-6


@pytest.mark.parametrize("rotation", range(4))
def test_flows_and_ptdf_are_right_with_a_zero_pivot(rotation):
    """At two buses the susceptances sum to zero. In one of the rotations, such a bus is eliminated first."""
    ends = np.array([(bus, (bus + 1) % 4) for bus in range(4)])
    solver, closed = Solver(4, (ends + rotation) % 4, np.array([1.0, -1, 1, 0.5])), np.ones(4, dtype=bool)
    flows = solver.flows(closed, np.roll([90.0, 0, 0, -90], rotation))
    np.testing.assert_allclose(flows, [60, 60, 60, -30])
    row = np.roll(solver.ptdf(closed, np.array([0]))[0], -rotation)
    assert row[0] - row[3] == pytest.approx(2 / 3)


def test_reactances_that_cancel_are_refused():
    solver = Solver(2, np.array([[0, 1], [0, 1]]), np.array([5.0, -5]))
    with pytest.raises(InputError, match="negative reactances cancel"):
        solver.flows(np.ones(2, dtype=bool), np.array([10.0, -10]))


@given(st.integers(0, 10**6), st.booleans())
def test_closed_switches_give_the_flows_and_ptdf_of_very_small_reactances(seed, by_superlu):
    random = np.random.default_rng(seed)
    ends = np.array([random.choice(9, 2, replace=False) for _ in range(14)], dtype=np.uint32)
    is_switch, closed, susceptance = (
        random.random(14) < 0.4,
        random.random(14) < 0.8,
        random.uniform(1, 9, 14),
    )
    shift = random.normal(size=14) * ~is_switch
    islands, injection = components(9, ends[closed]), random.normal(size=9)
    injection -= (np.bincount(islands, injection) / np.bincount(islands))[islands]
    exact, near = (Solver(9, ends, np.where(is_switch, each, susceptance)) for each in (np.inf, 1e7))
    if by_superlu:
        exact._weights = np.full(14, np.nan)  # Elimination then fails its check.
    flows = exact.flows(closed, injection, shift)
    np.testing.assert_allclose(flows, near.flows(closed, injection, shift), atol=1e-4)
    rows = exact.ptdf(closed, np.flatnonzero(closed))
    np.testing.assert_allclose(rows @ injection, exact.flows(closed, injection)[closed], atol=1e-9)
