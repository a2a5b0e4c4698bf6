"""The rules of an outage: on paper, against their plain statement, and by what must always hold."""

from types import SimpleNamespace

import numpy as np
import pytest
from examples import germany
from flow_reference import Plain, components
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from power_cases import grid, outages, square

from designer import InputError, Network, Plan, allocate, run_cascade
from designer.cascade import model_spec
from designer.power.islands import balance, islands_of
from designer.runtime.threads import in_threads

controls = st.sampled_from(["plan", "none", "ideal"])


def flow(outage, control):
    try:
        return model_spec("flow", control=control, tolerance=outage.tolerance)(outage.plan)
    except InputError:  # A random island may have no feasible dispatch.
        assume(False)


def plain(model, failed):
    centres = [model.plan.cyber.position(each) for each in model.basis.centres]
    return Plain(model.plan, model.grid, failed, model.options.control, centres)


def balanced_bus(load, output, limits):
    """Return the state of one bus with these units, after it has balanced."""
    at, running = np.zeros(len(output), dtype=int), np.ones(len(output), dtype=bool)
    units = {"unit_buses": at, "unit_limits": limits, "output": output, "running": running}
    dc_lines = {"dc_ends": np.empty((0, 2), dtype=int), "dc_mw": np.empty((0, 2))}
    now = SimpleNamespace(islands=[0], demand=[load], kept=[1.0], energised=[False], **units, **dc_lines)
    balance(now)
    return now


def alone(network, attack):
    return run_cascade(Plan(Network(["r"], []), network, []), attack=attack, model="flow")


def test_a_branch_at_150_percent_trips_after_15_seconds_and_takes_the_routers_with_it():
    found = run_cascade(square(), attack="nodes:b", model="flow", control="none")
    assert found.to_dict()["tripped"] == [{"from": "a", "to": "c", "seconds": 15, "step": 2, "branch": 3}]
    last = found.timeline[-1]
    assert (last.dark, last.blacked_out, last.lost_mw, found.served) == (
        ("n0", "n1"),
        ("a", "c", "d"),
        120,
        0,
    )
    assert np.nan_to_num(found.loadings).round(9).tolist() == [
        [0.75, 0.75, 0.75, 0.6],
        [0, 1.5, 0, 1.2],
        [0, 0, 0, 0],
    ]


@pytest.mark.parametrize(
    ("plan", "also", "served"),
    [
        (square(), "", 80),
        (square(), ",n0", 0),  # The centre.
        (square(), ",n0--n1", 0),
        (square(), ",link:n1--d", 0),
        (square([(1, 0), (1, 3)]), "", 0),  # The centre has no power,
        (square([(1, 0), (1, 3)], autonomous={"cyber": [0]}), "", 80),  # or a battery.
        (square([(0, 0)]), "", 0),  # Output alone cannot be lowered.
        (square(directions=[3, 2]), "", 0),  # The link only powers the router.
    ],
)
def test_the_operator_acts_only_where_communication_reaches(plan, also, served):
    found = run_cascade(plan, attack=f"nodes:b{also}", model="flow")
    assert (found.served_mw, found.timeline[0].shed_mw) == pytest.approx((served, served / 2))
    assert run_cascade(plan, attack=f"nodes:b{also}", model="flow", control="ideal").served_mw == 80


def test_a_cut_edge_opens_all_its_circuits_and_equal_ones_trip_together():
    circuits = [(0, 1, 9, 50), (0, 1, 9, 50), *[(0, 2, 18, 40)] * 2, (1, 2, 36, 900)]
    found = alone(grid("abc", circuits, [(0, 120, 0, 200)], load=[0, 120, 0]), "nodes:a--b")
    assert [(trip.branch, trip.step, round(trip.seconds, 9)) for trip in found.tripped] == [
        (3, 2, 15),
        (4, 2, 15),
    ]


def test_a_slight_overload_outlasts_the_half_hour():
    circuits = [(0, 1, 9, 99.7), (0, 2, 9, 99), (1, 2, 9, 99)]
    found = alone(grid("abc", circuits, [(0, 100, 0, 200)], load=[0, 100, 0]), "nodes:c")
    assert (found.tripped, found.served, found.timeline[0].overloaded) == ((), 1, 1)


@pytest.mark.parametrize(
    ("load", "output", "kept"),
    [
        (127, [98, 29], 1),  # By their steps, which are 10 and 5.
        (118, [92, 26], 1),
        (105, [105, 0], 1),  # The smaller trips, and the other goes above where it was found.
        (114, [110, 0], 110 / 114),
        (141, [110, 31], 1),  # The smaller is at its most.
        (282, [110, 31], 0.5),
        (80, [0, 0], 0),
    ],
)
def test_an_island_balances_by_ramping_tripping_and_shedding(load, output, kept):
    now = balanced_bus(load, np.array([100.0, 30]), np.array([[0.0, 0], [200, 31], [10, 5]]))
    np.testing.assert_allclose([*now.output, *now.kept], [*output, kept])


def test_thousands_of_units_leave_no_rounding_in_the_balance():
    given = np.random.default_rng(1).uniform(50, 150, 20_000)
    load, limits = given.sum() - 70_000.1, np.array([[0.0], [900], [9]]).repeat(20_000, axis=1)
    assert balanced_bus(load, given, limits).output.sum() == pytest.approx(load, abs=1e-7)


def test_a_source_with_no_limit_follows_any_change():
    network = grid("abc", [(0, 1, 9, 900), (0, 2, 9, 900)], [(0, 0, -np.inf, np.inf)], load=[0, 10, 500])
    assert alone(network, "nodes:c").served_mw == 10


def two_areas(most=200):
    """a sends 60 MW by the DC line b--c to d, which makes 40 MW itself. b draws 30 MW."""
    lines, units = (
        [(0, 1, 9, 900), (2, 3, 9, 900), (1, 4, 9, 900)],
        [(0, 70, 0, most), (3, 40, 0, 100), (4, 20, 0, 20)],
    )
    return grid("abcde", lines, units, [(1, 2, 60, 60)], load=[0, 30, 0, 100, 0])


@pytest.mark.parametrize(
    ("network", "attack", "served"),
    [
        (two_areas(), "e", 20 + 100),  # The line keeps its set point, so b gets what a has left: 80 - 60.
        (two_areas(), "a", 45),  # e cannot feed the line. Its area goes dark, and d ramps by one step.
        (two_areas(2_000), "b--c", 30 + 45),  # A larger unit can lower its output by the 60 MW.
        (two_areas(2_000), "d", 30),  # The line has no load left to feed, so it stops.
    ],
)
def test_a_dc_line_carries_its_set_point_while_both_ends_are_energised(network, attack, served):
    assert alone(network, f"nodes:{attack}").served_mw == pytest.approx(served)


def test_an_external_grid_takes_what_a_dc_line_gives_beyond_the_load():
    units = [(0, 50, -np.inf, np.inf), (1, 5, -np.inf, np.inf)]
    network = grid("abc", [(1, 2, 9, 900)], units, [(0, 1, 50, 50)], load=[0, 45, 10])
    assert alone(network, "nodes:c").served_mw == 45


def test_a_closed_switch_fails_with_its_edge_and_a_rated_one_trips():
    branches = [(0, 1, np.inf, 900), (0, 2, np.inf, 40), (1, 2, 9, 900), (1, 3, np.inf, np.inf)]
    network = grid("abcd", branches, [(0, 60, 0, 900)], load=[0, 0, 0, 60])
    found = alone(network, "nodes:a--b")
    assert [(trip.from_bus, trip.to_bus, trip.seconds) for trip in found.tripped] == [
        ("a", "c", pytest.approx(15))
    ]


def test_losing_a_negative_load_serves_no_more_than_all():
    network = grid("abc", [(0, 1, 9, 900), (0, 2, 9, 900)], [(0, 90, 0, 900)], load=[0, 100, -10])
    assert alone(network, "nodes:c").served == 1


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19), st.booleans()), min_size=1, max_size=30))
def test_islands_are_scipys_components(rows):
    ends, closed = np.array(rows, dtype=np.uint32)[:, :2].copy(), np.array(rows)[:, 2] > 0
    labels = components(20, ends[closed])
    assert islands_of(20, ends, closed).tolist() == [list(labels).index(label) for label in labels]


@given(outages(), controls)
@settings(max_examples=200)
def test_every_island_balances_and_no_load_rises(outage, control):
    model = flow(outage, control)
    base, size = model.grid, len(model.grid.demand)
    kept, working, seconds = np.ones(size), True, 0
    for now in model.outage(outage.failed).steps():
        injection = np.bincount(base.unit_buses, now.output, size) - base.demand * now.kept
        assert np.abs(np.bincount(components(size, base.ends[now.closed]), injection)).max() < 2e-6
        sent = np.bincount(base.ends[:, 0], now.flows, size) - np.bincount(base.ends[:, 1], now.flows, size)
        np.testing.assert_allclose(sent, injection, atol=2e-6)
        assert ((now.kept >= 0) & (now.kept <= kept)).all()
        assert (now.output <= base.unit_limits[1] + 1e-6).all()
        assert (now.controllability.working <= working).all()
        assert seconds <= now.seconds <= 1800
        kept, working, seconds = now.kept.copy(), now.controllability.working.copy(), float(now.seconds)


@given(outages(), controls)
def test_the_timeline_accounts_for_all_load_and_ends_as_the_trials_do(outage, control):
    model = flow(outage, control)
    found = model.cascade(None, outage.failed)
    gone = sum(step.shed_mw + step.lost_mw for step in found.timeline)
    assert gone + found.served_mw == pytest.approx(model.basis.load_mw, abs=1e-4)
    assert found.outcome == model.contingencies(outage.failed[None])[0].tolist()


def assert_same_trips(model, failed):
    found, expected = model.cascade(None, failed), plain(model, failed).run()
    assert [trip.branch for trip in found.tripped] == [branch for branch, _ in expected.trips]
    np.testing.assert_allclose([t.seconds for t in found.tripped], [at for _, at in expected.trips], 1e-6)
    np.testing.assert_allclose(
        model.outage(failed).run_to_end().kept * model.grid.demand, expected.draw, atol=1e-5
    )
    return len(found.tripped)


def assert_same_optimum(model, failed):
    """Where optima are many, the solvers may shed at other buses; the sum that they minimise is the same."""
    ours, expected = next(model.outage(failed).steps()), plain(model, failed).respond()
    assert ours.controlled.tolist() == expected.controlled.tolist()
    if not (expected.excess[expected.seen] > 1e-4).any():
        return 0
    shed = (expected.draw - model.grid.demand * ours.kept).sum()
    left = np.maximum(np.abs(ours.flows) - model.grid.rating, 0)[expected.seen].sum()
    assert shed + 100 * left == pytest.approx(expected.operate(), rel=1e-6, abs=1e-3)
    return 1


@given(outages())
@settings(max_examples=150)
def test_with_no_control_the_trips_are_those_of_the_plain_rules(outage):
    assert_same_trips(flow(outage, "none"), outage.failed)


@given(outages(), st.sampled_from(["plan", "ideal"]))
@settings(max_examples=150)
def test_the_operators_optimum_is_that_of_a_plain_linprog(outage, control):
    assert_same_optimum(flow(outage, control), outage.failed)


def test_both_hold_on_the_german_grid():
    plan, random = allocate(*germany(), "degree", links=300), np.random.default_rng(0)
    sets = [random.permutation(plan.size)[:31] for _ in range(5)]
    models = {
        control: model_spec("flow", centres=["Hannover"], control=control)(plan)
        for control in ("none", "plan", "ideal")
    }
    assert sum(assert_same_trips(models["none"], failed) for failed in sets) > 50
    assert sum(assert_same_optimum(models[each], failed) for each in ("plan", "ideal") for failed in sets) > 7


@pytest.mark.parametrize("control", ["none", "plan"])
def test_an_outage_ends_alike_in_any_order_on_any_threads_and_step_by_step(control):
    plan, random = allocate(*germany(), "degree", links=150), np.random.default_rng(1)
    model = model_spec("flow", centres=["Hannover"], control=control)(plan)
    sets = [random.permutation(plan.size)[:31] for _ in range(8)]
    at_once = list(in_threads(lambda failed: model.outage(failed).run_to_end(), sets, 3))
    for failed, expected in reversed(list(zip(sets, at_once, strict=True))):
        *_, end = model.outage(failed).steps()
        assert (end.seconds, end.kept.tolist()) == (expected.seconds, expected.kept.tolist())
