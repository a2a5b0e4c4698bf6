"""The DC flow against PYPOWER, and where elimination without pivoting fails."""

import numpy as np
import pytest
from flow_reference import components, pypower_gap, read_case
from hypothesis import assume, given
from hypothesis import strategies as st
from power_cases import write_case
from pypower.api import case24_ieee_rts, case39, case118, case300

from designer import InputError, Network, Plan, read_network
from designer.cascade import model_spec
from designer.power.solver import Solver, ptdf, refactorise


def flows_of(solver, closed, injection, shift=0):
    _, flows = solver.solve(closed, injection, shift * np.ones(len(closed)))
    return flows


def random_grid(random):
    """Return the ends of 14 branches among 9 buses, those that are closed, and a balanced injection."""
    ends = np.array([random.choice(9, 2, replace=False) for _ in range(14)], dtype=np.uint32)
    closed, injection = random.random(14) < 0.8, random.normal(size=9)
    islands = components(9, ends[closed])
    return ends, closed, injection - (np.bincount(islands, injection) / np.bincount(islands))[islands]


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
    solver, closed = Solver.of(4, (ends + rotation) % 4, np.array([1.0, -1, 1, 0.5])), np.ones(4, dtype=bool)
    flows = flows_of(solver, closed, np.roll([90.0, 0, 0, -90], rotation))
    np.testing.assert_allclose(flows, [60, 60, 60, -30])
    row = np.roll(ptdf(solver, 0, range(4)), -rotation)
    assert row[0] - row[3] == pytest.approx(2 / 3)


def test_reactances_that_cancel_are_refused():
    solver = Solver.of(2, np.array([[0, 1], [0, 1]]), np.array([5.0, -5]))
    with pytest.raises(InputError, match="negative reactances cancel"):
        flows_of(solver, np.ones(2, dtype=bool), np.array([10.0, -10]))


@given(st.integers(0, 10**6))
def test_flows_are_a_dense_solvers_where_many_pivots_would_be_zero(seed):
    random = np.random.default_rng(seed)
    (ends, closed, injection), susceptance = random_grid(random), random.choice([-2.0, -1, 1, 1, 2], 14)
    incidence = np.eye(9)[ends[:, 0]] - np.eye(9)[ends[:, 1]]
    by_angles = incidence * (susceptance * closed)[:, None]
    angles, _, rank, _ = np.linalg.lstsq(incidence.T @ by_angles, injection, rcond=1e-10)
    assume(rank == 9 - len(set(components(9, ends[closed]))))
    flows = flows_of(Solver.of(9, ends, susceptance), closed, injection)
    np.testing.assert_allclose(flows, by_angles @ angles, atol=1e-6)


@given(st.integers(0, 10**6))
def test_the_factor_counts_the_islands_and_keeps_no_trace_of_earlier_states(seed):
    random = np.random.default_rng(seed)
    (ends, closed, injection), susceptance = random_grid(random), random.uniform(1, 9, 14)
    used, fresh = (Solver.of(9, ends, susceptance) for _ in range(2))
    for earlier in random.random((3, 14)) < 0.7:
        assert refactorise(used, earlier) == len(set(components(9, ends[earlier])))
    assert flows_of(used, closed, injection).tolist() == flows_of(fresh, closed, injection).tolist()


@given(st.integers(0, 10**6))
def test_closed_switches_give_the_flows_and_ptdf_of_very_small_reactances(seed):
    random = np.random.default_rng(seed)
    (ends, closed, injection), susceptance = random_grid(random), random.uniform(1, 9, 14)
    is_switch = random.random(14) < 0.4
    shift = random.normal(size=14) * ~is_switch
    exact, near = (Solver.of(9, ends, np.where(is_switch, each, susceptance)) for each in (np.inf, 1e7))
    flows = flows_of(exact, closed, injection, shift)
    np.testing.assert_allclose(flows, flows_of(near, closed, injection, shift), atol=1e-4)
    by_ptdf = [ptdf(exact, branch, range(9)) @ injection for branch in np.flatnonzero(closed)]
    np.testing.assert_allclose(by_ptdf, flows_of(exact, closed, injection)[closed], atol=1e-9)
