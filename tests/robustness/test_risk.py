"""Unserved energy under events: worked cases, a plain hour-by-hour statement, and the sample utility."""

from dataclasses import replace
from functools import cache

import pandas as pd
import pytest
import reference
from examples import path, plans, powered, routed, sturdy_plans, with_quantities
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer import Attack, Comparison, InputError, Plan, compare, read_network, run_cascade
from designer.cascade.models.supply import Supply

SAMPLE = "events:sample:utility-events"


def events(*rows, columns="event,id,hours,frequency"):
    return Attack.read("events", pd.DataFrame(rows, columns=columns.split(",")))


def radial(battery=0, **more):
    """A plant at n0 feeds 10 MW at n1 and 30 MW at n2. Router n1, the gateway of both, has power from n2."""
    routers = with_quantities(path(2, "routers"), centres=[0], battery_hours=[0, battery])
    buses = with_quantities(path(3, "buses"), load=[0, 10, 30], generation=[100, 0, 0])
    return Plan(routers, buses, [(0, 0), (1, 1), (1, 2)], directions=[3, 1, 3], **more)


def risk(plan, attack, **options):
    return compare([plan], attacks=attack, **{"model": "supply"} | options).ranking[0]


@cache
def utility():
    pair = read_network("sample:utility-fibre"), read_network("sample:utility-grid")
    return designer.with_along(designer.read_plan(*pair, "sample:utility-links"), "sample:utility-along")


def test_a_radial_bus_loses_rate_times_hours_times_load():
    found = risk(radial(battery=99), events(("physical:n1--n2", 10, 0.4), columns="id,hours,frequency"))
    assert (found.unserved_mwh.value, found.ideal_mwh.value) == (0.4 * 10 * 30, 0.4 * 10 * 30)
    assert found.exact
    assert found.figure == found.unserved_mwh
    assert found.unserved_cost is None


@pytest.mark.parametrize(("battery", "hours_dark"), [(0, 10), (2.5, 7.5), (10, 0), (11, 0)])
def test_a_battery_saves_the_hours_that_it_lasts(battery, hours_dark):
    found = risk(radial(battery), events(("cut", "physical:n1--n2", 10, 2)), value_of_load=1000)
    (supply,) = found.by_model
    assert (supply.ideal_mwh.value, supply.communication_mwh.value) == (2 * 10 * 30, 2 * hours_dark * 10)
    assert found.unserved_cost.value == 1000 * (600 + 20 * hours_dark)
    assert supply.communication_cost.value == 20_000 * hours_dark


def test_batteries_do_not_count_under_a_threat_with_no_time():
    assert run_cascade(radial(battery=99), attack="nodes:physical:n1--n2", model="supply").served_mw == 0


def test_events_by_risk_and_how_often_a_loss_is_exceeded():
    attack = events(
        ("short", "cyber:n1", 1, 3), ("long", "physical:n2", 50, 0.1), ("never", "cyber:n0", 9, 0)
    )
    result = compare([radial(8).renamed("a"), radial(50).renamed("b")], attacks=attack, model="supply")
    assert [(plan.name, plan.figure.value) for plan in result.ranking] == [("b", 270), ("a", 312)]
    assert result.ranking[0].lead.difference == pytest.approx(42)
    assert result.events.to_dict("list") == {
        "event": ["long", "short", "never"],
        "frequency": [0.1, 3, 0],
        "hours": [50, 1, 9],
        "ideal_mwh": [150, 0, 0],
        "unserved_mwh b": [150, 120, 0],
        "unserved_mwh a": [192, 120, 0],
        "event_mwh b": [1500, 40, 360],
        "event_mwh a": [1920, 40, 360],
    }
    curve = {at.event_mwh: at.frequency for at in result.ranking[0].exceedance}
    assert [curve[size] for size in (0, 30, 50, 1000, 1500)] == [3.1, 3.1, 0.1, 0.1, 0]
    assert Comparison(result.to_dict()) == result


def test_a_plan_that_is_always_down_does_not_win():
    down = Plan(radial().cyber, radial().physical, [], name="down")
    result = compare([down, radial(9)], attacks=events(("cut", "physical:n2", 5, 1)), model="supply")
    assert [plan.figure.value for plan in result.ranking] == [150, 200]


def test_a_part_that_is_listed_twice_is_out_for_the_longer_time():
    attack = events(("e", "cyber:n0", 2, 1), ("e", "cyber:n0", 3, None), ("e", "physical:n2", 5, None))
    assert risk(radial(4), attack).unserved_mwh.value == 3 * 40 + 30 + 40


def test_the_load_factor_scales_the_loads_and_not_the_plants():
    buses = with_quantities(path(3, "buses"), load=[0, 10, 30], generation=[100, 0, 20])
    plan, attack = replace(radial(), physical=buses), events(("cut", "physical:n0--n1", 1, 1))
    losses = [risk(plan, attack, load_factor=factor).unserved_mwh.value for factor in (1, 0.75, 0.5)]
    assert losses == [20, 10, 0]


def test_rows_with_probabilities_are_sampled():
    rows = [("e", "physical:n2", 10, 2, 0.25), ("f", "cyber:n1", 1, 1, None)]
    attack = events(*rows, columns="event,id,hours,frequency,probability")
    found = risk(radial(4), attack, trials=2000)
    low, high = found.unserved_mwh.interval
    assert not found.exact
    assert low < 40 + 2 * 0.25 * (300 + 60) < high < low + 30
    assert found.unserved_mwh.value == pytest.approx(sum(event.unserved_mwh for event in found.events))
    assert (
        found == risk(radial(4), attack, trials=2000, jobs=1) != risk(radial(4), attack, trials=2000, seed=1)
    )
    with pytest.raises(InputError, match=r"too many for these trials. Give `trials=100000`"):
        risk(radial(), events(*rows * 50, columns="event,id,hours,frequency,probability"), trials=100_001)


def test_random_layouts_share_the_events():
    plan = designer.allocate(utility().cyber, utility().physical, "random", k=2, seed=1)
    one, several = (risk(plan, SAMPLE, layouts=layouts) for layouts in (1, 4))
    assert one.exact
    assert not several.exact
    assert several.ideal_mwh == one.ideal_mwh
    assert several.unserved_mwh.interval[0] < several.unserved_mwh.value != one.unserved_mwh.value


def test_equal_states_are_judged_once(monkeypatch):
    judged, sweep = [], Supply.sweep
    monkeypatch.setattr(Supply, "sweep", lambda *given: judged.append(len(given[1])) or sweep(*given))
    rows = [
        (f"e{n}", part, 1 + n + at, 1)
        for n in range(50)
        for at, part in enumerate(["cyber:n0", "physical:n2"])
    ]
    risk(radial(), events(*rows))
    assert sum(judged) == 1 + 2 + 2  # The intact state, and two states each for the plan and the ideal.


@st.composite
def outages(draw, plan):
    outage = st.tuples(st.sampled_from(reference.parts(plan, "any")), st.integers(1, 5))
    return draw(st.lists(st.lists(outage, min_size=1, max_size=4), min_size=1, max_size=3))


@st.composite
def with_batteries(draw, plans):
    plan = draw(plans)
    hours = draw(st.lists(st.integers(0, 4), min_size=len(plan.cyber), max_size=len(plan.cyber)))
    return replace(
        plan, cyber=with_quantities(plan.cyber, centres=plan.cyber.quantities.centres, battery_hours=hours)
    )


def table_of(listed):
    rows = [
        (f"e{n}", f"{part.layer}:{part.id}", hours, n + 0.5)
        for n, each in enumerate(listed)
        for part, hours in each
    ]
    return events(*rows)


@settings(max_examples=60)
@given(with_batteries(routed(powered(sturdy_plans(6) | plans(6)))), st.data())
def test_supply_agrees_with_a_plain_statement_hour_by_hour(plan, data):
    listed = data.draw(outages(plan))
    found, expected = risk(plan, table_of(listed)), [reference.unserved_mwh(plan, each) for each in listed]
    assert found.unserved_mwh.value == pytest.approx(
        sum((n + 0.5) * mwh for n, mwh in enumerate(expected)), abs=1e-5
    )
    perfect = replace(plan, autonomous={"physical": range(len(plan.physical))})
    ideal = sum((n + 0.5) * reference.unserved_mwh(perfect, each) for n, each in enumerate(listed))
    assert found.ideal_mwh.value == pytest.approx(ideal, abs=1e-5)
    event = run_cascade(plan, attack=table_of(listed), scenario="e0", model="supply")
    assert event.unserved_mwh == pytest.approx(expected[0], abs=1e-5)


@settings(max_examples=15)
@given(st.data())
def test_flow_agrees_with_single_cascades_hour_by_hour(data):
    def served(plan, parts):
        attack = Attack("nodes", "any", tuple(f"{part.layer}:{part.id}" for part in parts))
        return run_cascade(plan, attack=attack, model="flow").served_mw

    plan = data.draw(with_batteries(st.just(utility())))
    outage = st.tuples(
        st.sampled_from(reference.parts(plan, "physical") + reference.parts(plan, "edges")), st.integers(1, 4)
    )
    listed = data.draw(st.lists(outage, min_size=8, max_size=16))
    expected = reference.unserved_mwh(plan, listed, served)
    assert risk(plan, table_of([listed]), model="flow").events[0].event_mwh == pytest.approx(
        expected, abs=1e-4
    )


def test_the_sample_utility():
    found = risk(utility(), SAMPLE, value_of_load=10_000)
    supply, flow = found.by_model
    assert (found.unserved_mwh.value, found.ideal_mwh.value) == (7708.92, 1984.08)
    assert (found.events[0].event, found.events[0].event_mwh) == ("storm-22", 93_792)
    assert (supply.unserved_cost.value, supply.communication_mwh.value) == (77_089_200, 5724.84)
    assert (flow.unserved_mwh.value, flow.ideal_mwh.value) == pytest.approx((2933, 2614), abs=1)
    assert flow.unserved_cost.value == pytest.approx(10_000 * flow.unserved_mwh.value)
    assert risk(utility(), SAMPLE, model="flow", control="none").figure.value == pytest.approx(4979, abs=1)


def test_flow_runs_beside_supply_only_for_money_and_supply_always_beside_flow():
    attack = events(("cut", "physical:115", 5, 1))
    models = [
        [each.model for each in risk(utility(), attack, model=name).by_model] for name in ("supply", "flow")
    ]
    assert models == [["supply"], ["flow", "supply"]]


@pytest.mark.parametrize("factor", [0.2, 0.6, 1.05])
def test_a_load_factor_leaves_a_balanced_power_flow(factor):
    found = risk(utility(), events(("cut", "physical:101", 1, 1)), model="flow", load_factor=factor)
    assert found.basis.load_mw == pytest.approx(8550 * factor)
    assert found.unattacked is None
    assert found.unserved_mwh.value >= 108 * factor - 1e-6


def test_an_event_hour_by_hour():
    attack = events(("e", "physical:n1--n2", 10, 1), ("e", "cyber:n0--n1", 2, None))
    found = run_cascade(radial(4), attack=attack, model="supply")
    assert found.table.to_numpy().tolist() == [
        [0, 2, 0, 40, 80, "", ""],
        [2, 4, 10, 30, 60, "n0--n1", ""],
        [4, 10, 0, 40, 240, "", "n1"],
    ]
    assert (found.unserved_mwh, found.served_mw, found.survivors["cyber"]) == (380, 0, ("n0",))


def test_a_battery_that_is_not_needed_starts_no_period():
    found = run_cascade(radial(4), attack=events(("e", "physical:n0--n1", 9, 1)), model="supply")
    assert [period.drained for period in found.periods] == [(), ("n1",)]
    found = run_cascade(radial(4), attack=events(("e", "cyber:n1", 9, 1)), model="supply")
    assert [(period.from_hour, period.to_hour, period.unserved_mwh) for period in found.periods] == [
        (0, 9, 360)
    ]


def test_the_cypher_engine_gives_the_same(store):
    attack = Attack.parse(SAMPLE)
    native = run_cascade(utility(), attack=attack, scenario="storm-10", model="supply")
    assert native == run_cascade(
        utility(), attack=attack, scenario="storm-10", model="supply", engine="cypher", store=store
    )
    assert [period.lost_mw for period in native.periods] == [0, 977, 977, 977]
    attack = events(("e", "physical:n2", 10, 2))
    assert risk(radial(4), attack, engine="cypher", store=store) == risk(radial(4), attack)


def test_searches_and_build_lists_count_in_mwh():
    today = utility()
    given = {"attacks": SAMPLE, "model": "supply", "candidates": "sample:utility-quotes"}
    found = designer.optimize(today.cyber, today.physical, keep=today, add=3, steps=4, **given)
    assert found.score == risk(found.plan, SAMPLE).unserved_mwh == found.by_model[0].unserved_mwh
    assert 1984 < found.score.value < 7708
    assert found.against[-1].score.value == 7708.92
    steps = designer.diff(today, found.plan, **given)
    assert (steps.before.value, steps.after, steps.figure) == (7708.92, found.score, "unserved_mwh")
    assert steps.table["unserved_mwh_so_far"].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "giant"}, "events need megawatts, and the model giant counts nodes"),
        ({"attacks": [SAMPLE, "random"]}, "never averaged with another attack"),
        ({"attacks": [SAMPLE, "all"]}, "never averaged with another attack"),
        ({"attacks": "random", "value_of_load": 5}, "value_of_load` is for events"),
        ({"value_of_load": -1}, "the value of load must be from 0"),
        ({"value_of_load": float("nan")}, "the value of load must be from 0"),
        ({"load_factor": 60}, "the load factor must be from 0.01 to 2, not 60"),
        ({"p": 0.5}, "these all say what fails"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        compare([utility()], **{"attacks": SAMPLE, "model": "supply"} | options)
