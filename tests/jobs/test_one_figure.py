"""`compare`, `optimize`, `frontier` and `diff` give one figure for one plan."""

import re
import shlex

import pandas as pd
import pytest
from examples import feeder, germany

from designer import (
    Attack,
    Direction,
    Plan,
    allocate,
    compare,
    diff,
    frontier,
    optimize,
    run_cascade,
    write_report,
)
from designer.report.figures.curves import comparison_figure
from designer.report.frontier_text import knee
from designer.report.page.commands import rerun
from designer.report.study import Study

pytestmark = pytest.mark.usefixtures("few_trials")

WEIGHTS = {"rare": 2, "often": 1000}
ROWS = {
    "scenario": ["rare", "rare", "often"],
    "layer": "cyber",
    "id": ["n0", "n4", "n2"],
    "weight": [2, 2, 1000],
}
STORMS = Attack.read("scenarios", pd.DataFrame(ROWS))
SUPPLY = {"model": "supply", "seed": 3}


@pytest.mark.parametrize("model", ["giant", "supply"])
@pytest.mark.parametrize(
    "attacks", [[STORMS], ["nodes:n1"], ["random"], ["random:p=0.6", "degree"], ["worst:steps=1", STORMS]]
)
def test_every_command_gives_the_figure_of_compare(model, attacks):
    old, same = feeder(), {"model": model, "attacks": attacks, "seed": 3}
    found = optimize(old.cyber, old.physical, keep=old, add=2, steps=1, **same)
    curve = frontier(old.cyber, old.physical, keep=old, add=2, plans=2, steps=0, trials=found.trials, **same)
    steps = diff(old, found.plan, trials=found.trials, **same)
    plans = [old, found.plan, curve.plans[-1].plan]
    rows = {row.name: row for row in compare(plans, trials=found.trials, **same).ranking}
    before, after, point = (rows[plan.name] for plan in plans)
    assert steps.before == found.against[-1].figure == curve.kept.figure == before.figure
    assert steps.after == steps.added[-1].robustness == found.figure == after.figure
    assert (found.robustness, found.served_mw, steps.added[-1].served_mw) == (
        after.robustness,
        *[after.served_mw] * 2,
    )
    assert curve.plans[-1].figure == point.figure
    assert found.exact == steps.exact == after.exact == (attacks in ([STORMS], ["nodes:n1"]))


@pytest.mark.parametrize("trials", [1, 7])
def test_a_rare_scenario_has_its_exact_weight_however_few_the_trials(trials):
    old = feeder()
    new = Plan(old.cyber, old.physical, [*old.links, (1, 2)])
    steps = diff(old, new, attacks=STORMS, trials=trials, **SUPPLY)
    # With no centre nothing is served. Without n2, its 20 MW are lost, and 20 more in the island beyond.
    assert steps.before.interval == pytest.approx([0.6 * 1000 / 1002] * 2)
    assert steps.after.interval == pytest.approx([1000 / 1002] * 2)


def test_under_flow_diff_gives_the_exact_figure_too():
    old, new = (allocate(*germany(), "nearest", links=links) for links in (571, 573))
    buses = germany()[1].ids
    rows = {"scenario": ["rare"] * 40 + ["often"], "layer": "physical", "id": buses[:41]}
    storms = Attack.read("scenarios", pd.DataFrame(rows).assign(weight=[2] * 40 + [1000]))
    same = {"model": "flow", "centres": ["Berlin"]}
    each = {name: run_cascade(old, attack=storms.among(name), **same).served for name in WEIGHTS}
    assert each["rare"] < each["often"]
    expected = sum(WEIGHTS[name] * each[name] for name in WEIGHTS) / 1002
    assert diff(old, new, attacks=storms, trials=3, **same).before.value == pytest.approx(expected, abs=1e-12)


def test_several_attacks_have_their_own_megawatts_and_curves(tmp_path):
    attacks = ["nodes:n2", "nodes:n0,n4"]
    found = compare([feeder()], attacks=attacks, trials=4, points=3, **SUPPLY)
    assert [under.ranking[0].served_mw for under in found.by_attack] == [60, 0]
    assert (found.ranking[0].score.value, found.ranking[0].served_mw) == (0.3, 0)
    assert list(found.curves.iloc[0][["served nodes:n2@cyber", "served nodes:n0,n4@cyber"]]) == [0.6, 0]
    assert [axes.lines[0].get_ydata()[0] for axes in comparison_figure(found).axes] == [0.6, 0]
    write_report(found, tmp_path / "page.html", [feeder()])
    verdict = re.search(
        r'<header id="verdict">.*?</header>', (tmp_path / "page.html").read_text(), re.DOTALL
    )[0]
    assert re.findall(r"([\d.,]+) MW", verdict) == ["100"]  # All the load, and no mean of 30 MW.


def test_a_frontier_lists_the_kept_plan_and_keeps_its_one_way_links():
    cyber, physical = germany()
    near = allocate(cyber, physical, "nearest", k=1)
    ways = [
        Direction.CYBER_SUPPORTS_PHYSICAL if row % 3 else Direction.BOTH for row in range(len(near.links))
    ]
    today = Plan(cyber, physical, near.links, directions=ways, name="today")
    found = frontier(cyber, physical, keep=today, add=30, plans=2, steps=0, trials=5)
    assert (found.kept.name, found.kept.plan) == ("today", today)
    assert found.kept.robustness == compare([today], trials=5).ranking[0].robustness
    kept_links = set(today.to_frame().itertuples(index=False))
    for point in (*found.plans, *found.strategies):
        assert kept_links <= set(point.plan.to_frame().itertuples(index=False))
        assert point.costs.links == today.cost + (0 if point is found.kept else 30)


def test_a_frontier_says_when_it_gains_nothing_on_the_kept_plan():
    old = feeder()
    quotes = pd.DataFrame({"cyber": ["n0", "n1"], "physical": ["n3", "n4"], "cost": [5, 7]})
    found = frontier(
        old.cyber, old.physical, keep=old, candidates=quotes, attacks="nodes:n0,n4", steps=1, **SUPPLY
    )
    assert (found.by, found.kept.price) == ("cost", 0)
    assert (
        list(knee(found))[1]
        == f"Nothing is gained on feeder, which is built, by {', '.join(p.name for p in found.plans)}."
    )


def test_a_kept_plan_takes_no_other_plans_name_and_the_page_starts_from_it():
    old = feeder().renamed("frontier-1")
    found = frontier(old.cyber, old.physical, keep=old, add=3, plans=3, steps=0, trials=2)
    assert (found.plans[0].name, found.kept.name) == ("frontier-1", "frontier-1 (2)")
    study = Study(found.comparison, [point.plan for point in (*found.plans, *found.strategies)])
    assert study.built == old
    words = shlex.split(rerun(found.comparison.stored_as("comparison-1"), "page.html"))
    assert set(words) & {row.name for row in found.comparison.ranking} == {
        point.name for point in (*found.plans, *found.strategies) if point is not found.kept
    }
