import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from examples import attacks, germany, path, plans, six_node
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer import Estimate, Frontier, InputError, Plan, allocate, compare, diff, frontier
from designer.report.frontier_text import knee
from designer.topology.arrays import changed


def figure(plan, **options):
    return compare([plan], **options).ranking[0].figure.value


def named(plan):
    return set(plan.to_frame().itertuples(index=False, name=None))


def with_links(plan, links):
    ends = [(plan.cyber.position(link.cyber), plan.physical.position(link.physical)) for link in links]
    ways = [{"both": 3, "cyber-supports-physical": 1}.get(link.direction, 2) for link in links]
    return Plan(
        plan.cyber,
        plan.physical,
        [*plan.links.tolist(), *ends],
        directions=[*plan.directions.tolist(), *ways],
        autonomous=plan.autonomous,
    )


@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@given(plans(5), st.data(), attacks)
def test_the_list_is_the_difference_and_each_figure_is_that_of_compare(old, data, attack):
    ends = st.integers(0, len(old.cyber) - 1), st.integers(0, len(old.physical) - 1)
    links = np.reshape(
        data.draw(st.lists(st.tuples(*ends, st.sampled_from([3, 3, 1, 2])), max_size=6)), (-1, 3)
    )
    new = Plan(old.cyber, old.physical, links[:, :2], directions=links[:, 2], autonomous=old.autonomous)
    options = {"attacks": attack, "trials": 3, "seed": 4}
    found = diff(old, new, **options)
    added = [each.link for each in found.added]
    assert sorted((e.cyber, e.physical, e.direction) for e in added) == sorted(named(new) - named(old))
    assert {(e.cyber, e.physical, e.direction) for e in found.removed} == named(old) - named(new)
    steps = [old, *(with_links(old, added[: count + 1]) for count in range(len(added))), new]
    figures = [found.before, *(each.robustness for each in found.added), found.after]
    assert [each.value for each in figures] == pytest.approx([figure(plan, **options) for plan in steps])


def test_the_first_link_buys_the_most_for_its_cost():
    old = allocate(path(6), path(6), "regular", k=1, ordered=True)
    new = Plan(old.cyber, old.physical, [*old.links, (2, 0), (3, 5), (0, 3), (5, 2)])
    first = diff(old, new, trials=1000).added[0]
    gains = {e.link: figure(with_links(old, [e.link]), trials=3000) for e in diff(old, new, trials=1).added}
    assert gains[first.link] > max(gains.values()) - 0.003 > min(gains.values())
    quotes = pd.DataFrame([(link.cyber, link.physical, 1000 if link == first.link else 1) for link in gains])
    by_cost = diff(old, new, trials=1000, candidates=quotes.set_axis(["cyber", "physical", "cost"], axis=1))
    assert (by_cost.by, by_cost.added[-1].link) == ("cost", replace(first.link, cost=1000))
    assert by_cost.table["cost_so_far"].tolist() == [1, 2, 3, 1003]


def test_half_the_cable_of_a_long_list_buys_more_than_that_of_the_shortest_links():
    old, new = (allocate(*germany(), "nearest", k=k) for k in (1, 2))
    links = [each.link for each in diff(old, new, trials=50, first=1).added]

    def half_of(order):
        lengths = np.cumsum([link.kilometres for link in order])
        return figure(with_links(old, order[: np.searchsorted(lengths, lengths[-1] / 2)]), seed=8)

    low, high = figure(old, seed=8), figure(new, seed=8)
    assert half_of(links) > half_of(sorted(links, key=lambda link: link.kilometres)) + 0.1 * (high - low)


def test_worst_follows_the_list_and_ends_at_the_new_plan():
    new = six_node()
    old = Plan(new.cyber, new.physical, new.links[::2])
    found = diff(old, new, attacks="worst", trials=1)
    added = [each.link for each in found.added]
    worst = [figure(with_links(old, added[: count + 1]), attacks="worst", trials=1) for count in range(6)]
    assert [each.robustness.value for each in found.added] == pytest.approx(worst)


def test_plans_on_other_networks_have_no_difference():
    with pytest.raises(InputError, match='same networks, but "six" links "v" to "w", and "regular" links'):
        diff(six_node(), allocate(path(3), path(3), k=1))


def test_more_cable_buys_more_from_the_least_upwards():
    found = frontier(*germany(), physical_ports=4, total_km=60_000, plans=4, steps=8, name="step")
    assert (found.by, [point.name for point in found.plans]) == ("kilometres", [f"step-{n}" for n in "1234"])
    for cheaper, dearer in itertools.pairwise(found.plans):
        assert cheaper.price < dearer.price <= 60_000
        assert cheaper.robustness.value < dearer.robustness.value
    least = found.plans[0].plan
    assert least.inter_degrees("cyber").min() >= least.inter_degrees("physical").min() == 1
    assert (
        found.plans[0].price <= compare([allocate(*germany(), "nearest", links=580)]).table["kilometres"][0]
    )
    assert {"regular", "nearest"} <= {point.name for point in found.strategies}


def test_with_quotes_the_price_is_the_cost():
    pairs = itertools.product(range(4), repeat=2)
    quotes = pd.DataFrame([(f"n{a}", f"n{b}", 1 + 2 * abs(a - b)) for a, b in pairs])
    found = frontier(
        path(4), path(4), candidates=quotes.set_axis(["cyber", "physical", "cost"], axis=1), steps=4
    )
    assert (found.by, found.plans[0].price) == ("cost", 4)
    for point in (*found.plans, *found.strategies):
        assert point.price == (1 + 2 * np.abs(np.diff(point.plan.links))).sum()


@pytest.mark.parametrize(
    ("values", "name", "words"),
    [
        ([0.1, 0.4, 0.45, 0.46], "2", "Going on to 4 links gains 0.060 more"),
        ([0.1, 0.2, 0.3, 0.5], "4", "have not levelled off"),
        ([0.1, 0.3, 0.2, 0.3], "2", "No dearer plan"),
        ([0.3, 0.3, 0.3, 0.3], "1", "No dearer plan"),
    ],
)
def test_the_knee_is_where_the_gains_level_off(values, name, words):
    made = [allocate(path(2), path(2), links=count, name=str(count)) for count in (1, 2, 3, 4)]
    result = compare([changed(plan, strategy="frontier") for plan in made], trials=1)
    rows = [replace(row, robustness=Estimate(values[int(row.name) - 1], None)) for row in result.ranking]
    found = Frontier.of(changed(result, ranking=tuple(rows)))
    assert found.knee == name
    assert words in " ".join(knee(found))
