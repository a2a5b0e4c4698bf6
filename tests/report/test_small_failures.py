from dataclasses import replace

import numpy as np
import pytest
from examples import germany, path

from designer import Comparison, Costs, Direction, Frontier, Network, Plan, allocate, compare, optimize
from designer.cli import output
from designer.report import terminal
from designer.report.cautions import of_search
from designer.report.figures.curves import comparison_figure
from designer.report.page.verdict import verdict
from designer.results.ranking import SizeRange
from designer.robustness.curves import SurvivalCurves

DATA, FEEDER = Direction.CYBER_SUPPORTS_PHYSICAL, Direction.PHYSICAL_SUPPORTS_CYBER


@pytest.fixture
def shown(capsys):
    def text(lines):
        output.show(lines)
        return capsys.readouterr().out

    return text


def complete(size):
    return Network(map(str, range(size)), [(one, other) for one in range(size) for other in range(one)])


@pytest.fixture(scope="module")
def plans():
    """In `bold`, one bus hangs on one router, and the others on all. In `careful`, each has two routers."""
    bold = [(0, 0), *((router, bus) for router in range(10) for bus in range(1, 10))]
    careful = [((bus + step) % 10, bus) for bus in range(10) for step in range(2)]
    networks = complete(10), complete(10)
    return [Plan(*networks, bold, name="bold"), Plan(*networks, careful, name="careful")]


@pytest.fixture(scope="module")
def result(plans):
    return compare(plans, trials=400, points=11, attacks=["random", "degree@physical"])


def test_the_first_warning_is_of_a_single_failure_and_the_next_of_the_sizes(result):
    said = verdict(result)
    assert said.headline.endswith("on average, but one failure costs it more than “careful”")
    assert said.cautions[0].startswith(
        'One failure costs “bold” more than “careful”: 10% of the nodes if the router "0" fails, '
        "against 5% of the nodes at worst. A search with `secure=1`"
    )
    assert said.cautions[1] == "Under random@cyber, “bold” is behind “careful” when 10% of the routers fail."


def test_the_terminal_and_the_page_name_the_worst_failures(result, plans, shown, page_of):
    text = shown(terminal.comparison(result))
    assert "bold 1 10% 1 0 proved bold 2 15% 1 0, 1 proved careful 1 5% 0 0 proved" in " ".join(text.split())
    assert "No plan is ahead" not in text
    assert "15% 1 0, 1 proved" in page_of(result, plans)["contingencies"]


def test_the_chart_of_small_attacks_has_the_loss_up_to_a_fifth(result):
    axes = comparison_figure(result).axes[2]
    curve = result.by_attack[0].of("bold").curve
    assert axes.lines[0].get_xdata() == pytest.approx([0, 10, 20])
    assert axes.lines[0].get_ydata() == pytest.approx([100 * (1 - at.physical) for at in curve[:-4:-1]])


def test_a_result_without_the_newer_keys_is_still_shown(result, plans, shown, page_of):
    document = result.to_dict()
    newer = "contingencies", "ahead_at", "whole_links", "whole_kilometres", "ports", "feeders"
    document["plans"] = [{k: v for k, v in plan.items() if k not in newer} for plan in document["plans"]]
    assert "worst loss" not in shown(terminal.comparison(Comparison(document)))
    page = page_of(Comparison(document), plans)
    assert "contingencies" not in page.ids
    assert "91 links" in page["verdict"]


def ranges(gaps):
    own, other = (SurvivalCurves(None, None, None, None, None, each[:, ::-1]) for each in (gaps, 0 * gaps))
    return own.ahead_of(other, "attack", layouts=1)


def test_noise_at_many_sizes_is_seldom_called_a_lead():
    random = np.random.default_rng(0)
    assert sum(bool(ranges(random.normal(size=(50, 101)))) for _ in range(200)) <= 10
    assert not ranges(np.ones((3, 101)))


def test_the_first_and_the_widest_range_are_kept():
    gaps = np.full((20, 101), -1.0)
    gaps[:, 1:23] = gaps[:, 30:33] = gaps[:, 50:91] = 1
    assert list(map(str, ranges(gaps))) == ["up to 22%", "50% to 90%"]
    assert ranges(gaps)[0] == SizeRange("attack", 0.01, 0.22)


def test_a_secure_search_says_what_is_left(result, shown):
    found = optimize(complete(10), complete(10), k=2, steps=0)
    found = replace(found, secure=2, contingencies=result.ranking[1].contingencies, beyond_noise=False)
    assert list(of_search(found))[-1] == (
        '"optimized" still loses 15% of the nodes with the failure of "0", "1". '
        "A set of 2 can cost 1 physical node. "
        "The search with `secure=2` found no way to remove this within the budget."
    )
    text = shown(terminal.optimization(found))
    assert "ranked plans by the worst loss first" in text
    assert "gained nothing beyond noise in robustness" in text


@pytest.mark.parametrize(("parameters", "knee"), [({}, "bold"), ({"secure": 1}, "careful")])
def test_the_knee_of_a_secure_frontier_loses_least_to_one_failure(plans, parameters, knee):
    made = {"strategy": "frontier", "parameters": parameters}
    steps = [Plan(plan.cyber, plan.physical, plan.links, name=plan.name, **made) for plan in plans]
    assert Frontier.of(compare(steps, trials=20, points=11)).knee == knee


def test_links_are_shown_whole_and_feeders_apart(shown):
    sites = Network("ab", [(0, 1)], coordinates=[(0, 0), (0, 1)])
    links, directions = [(0, 0), (0, 1), (1, 1), (1, 0)], [Direction.BOTH, DATA, DATA, FEEDER]
    read, plan = (
        Plan(sites, sites, links, directions=directions, parameters=p) for p in ({}, {"feeders": 1})
    )
    assert (Costs.of(read).whole_links, Costs.of(read).feeders) == (4, 0)
    assert [row.costs.whole_links for row in compare([read, plan], trials=2, points=3).ranking] == [3, 3]
    costs = Costs.of(plan)
    assert (costs.links, costs.whole_links, costs.feeders) == (2.5, 3, 1)
    assert [costs.kilometres, costs.whole_kilometres, costs.feeder_kilometres] == pytest.approx(
        [111.2] * 3, 0.01
    )
    found = compare([plan], trials=2, points=3)
    assert [(point.price, point.whole_price) for point in Frontier.of(found).strategies] == [
        (costs.kilometres, costs.whole_kilometres)
    ]
    for text in (shown(terminal.comparison(found)), shown(terminal.plan({"links": 2.5}, plan))):
        assert "4 links (3 for data, 1 feeder)" in text
        assert "2.5" not in text


def test_a_plan_that_is_down_already_is_no_safer_rival(shown):
    ring = Network("abc", [(0, 1), (1, 2), (2, 0)])
    plans = [Plan(ring, ring, [(0, 0), (1, 1), (2, 2)], name="works"), Plan(ring, ring, [], name="down")]
    found = compare(plans, trials=2, points=3)
    assert [row.contingencies[0].worst_loss for row in found.ranking] == pytest.approx([1 / 3, 0])
    assert "One failure costs" not in shown(terminal.comparison(found))


def test_many_feeders_get_one_note(shown):
    many = [allocate(*germany(), strategy, k=2) for strategy in ("regular", "nearest")]
    assert shown(terminal.comparison(compare(many, trials=2, points=3))).count("about 23 feeders") == 1
    assert "feeders" not in shown(terminal.plan({"links": 8}, allocate(path(4), path(4), k=2)))
