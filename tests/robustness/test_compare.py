import numpy as np
import pytest
from examples import germany, path, six_node

from designer import DesignerError, InputError, Plan, allocate, compare, read_network
from designer.allocator import PAPER_STRATEGIES
from designer.results.estimates import estimate, threshold


@pytest.fixture(scope="module")
def german_plans():
    return [allocate(*germany(), strategy, k=2, seed=1) for strategy in reversed(PAPER_STRATEGIES)]


def test_the_german_pair_ranks_as_the_paper_says(german_plans):
    table = compare(german_plans).table
    assert table["name"].tolist() == ["regular", "random", "unidirectional"]
    assert table["lead_beyond_noise"].tolist() == [True, True, None]
    assert table["p_c"].is_monotonic_increasing
    assert (table["links"] == 1142).all()
    assert (table["robustness_low"] < table["robustness"]).all()
    assert table["p_c"].between(table["p_c_low"], table["p_c_high"]).all()


def test_a_case_that_can_be_worked_by_hand():
    everything = Plan(path(2), path(2), [(0, 0), (0, 1), (1, 0), (1, 1)])
    (plan,) = compare([everything], trials=4, points=3).to_dict()["plans"]
    points = [[point[key] for key in ("p", "cyber", "physical", "p_inf")] for point in plan["curve"]]
    assert points == [[0, 0, 0, 0], [0.5, 0.5, 1, 0], [1, 1, 1, 1]]  # One cyber node is not "standing".
    assert (plan["robustness"], plan["p_c"]) == (0.625, 0.75)


def test_a_pair_that_collapses_with_no_attack_has_no_threshold():
    (plan,) = compare([Plan(path(9), path(9), [(0, 0)])], trials=3).to_dict()["plans"]
    assert (plan["p_c"], plan["p_c_interval"]) == (None, None)


def test_the_threshold_of_an_er_pair_is_near_the_papers():
    pair = [read_network(f"er:n=5000,degree=4,seed={seed}") for seed in (1, 2)]
    assert compare([allocate(*pair, k=2)], trials=30).table["p_c"][0] == pytest.approx(0.414, abs=0.012)


def test_a_plan_does_not_lead_its_own_copy(german_plans):
    first, second = compare([german_plans[0]] * 2, trials=10).to_dict()["plans"]
    assert second["name"] == "unidirectional (2)"
    assert first["lead"] == {
        "over": second["name"],
        "difference": 0,
        "interval": [0, 0],
        "beyond_noise": False,
    }


def test_numbers_depend_on_the_seed_but_not_on_threads_or_rivals(german_plans):
    def curve(plans, **options):
        return compare(plans, trials=70, **options).to_dict()["plans"][0]["curve"]

    alone = curve(german_plans[2:], jobs=1)
    assert alone == curve(german_plans, jobs=3)
    assert alone != curve(german_plans[2:], seed=1)


def test_the_cypher_engine_gives_the_same_numbers_with_redrawn_layouts_too(store, query):
    plan = store.keep(allocate(path(6), path(8), "random", k=3))
    cypher, native = (
        compare([plan], trials=4, points=5, layouts=2, engine=engine, store=store).to_dict()
        for engine in ("cypher", "native")
    )
    assert cypher["plans"] == native["plans"]
    assert query("MATCH ()-[link:CPS_LINK]->() RETURN count(link) AS links") == [{"links": 24}]


def test_the_check_fails_when_the_database_disagrees(store, query):
    plan = store.keep(six_node())
    assert compare([plan], trials=2, store=store).to_dict()["checked_in_cypher"][0]["plan"] == "six"
    query("MATCH ()-[link:CPS_LINK]->() DELETE link")
    with pytest.raises(DesignerError, match='engines differ at stage 1 for plan "six"'):
        compare([plan], trials=2, store=store)


def test_layouts_redraw_randomised_plans_only(german_plans):
    fixed = allocate(*germany(), k=2, ordered=True, name="fixed")
    once, often = (compare([german_plans[1], fixed], layouts=n).to_dict() for n in (1, 10))
    assert (once["intervals_cover"], often["intervals_cover"]) == (["attacks"], ["attacks", "layouts"])
    assert {plan["name"]: plan["layouts"] for plan in often["plans"]} == {"fixed": 1, "random": 10}
    assert once["plans"][0]["curve"] == often["plans"][0]["curve"]
    assert once["plans"][1]["curve"] != often["plans"][1]["curve"]


def test_several_attacks_are_ranked_apart_and_by_their_mean(german_plans):
    attacks = ["random", "degree@physical"]
    both = compare(german_plans, trials=20, attacks=attacks).to_dict()
    apart = [compare(german_plans, trials=20, attacks=attack).table["robustness"][0] for attack in attacks]
    assert [each["plans"][0]["robustness"] for each in both["by_attack"]] == apart
    assert both["plans"][0]["robustness"] == pytest.approx(np.mean(apart))


@pytest.mark.parametrize("layouts", [1, 8])
def test_intervals_cover_the_truth_nineteen_times_in_twenty(layouts):
    random = np.random.default_rng(0)
    layout_luck = np.tile(random.normal(size=(layouts, 4000)), (40 // layouts, 1)) * (layouts > 1)
    mean, margin = estimate(random.normal(size=(40, 4000)) + layout_luck, layouts)
    assert (abs(mean) < margin).mean() == pytest.approx(0.95, abs=0.012)


@pytest.mark.parametrize(
    ("p_inf", "p_c"),
    [([0, 0, 1], 0.75), ([1, 0, 1], 0.75), ([0, 0.5, 1], 0.5), ([1, 1, 1], 0), ([1, 1, 0.4], None)],
)
def test_the_threshold_is_the_first_crossing_from_above(p_inf, p_c):
    assert threshold(np.array(p_inf)) == p_c


def test_one_trial_has_no_intervals():
    first, _ = compare([six_node(), six_node()], trials=1).to_dict()["plans"]
    assert first["robustness_interval"] is first["p_c_interval"] is first["lead"]["interval"] is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trials": 0}, "trials must be from 1 to 198,019"),
        ({"trials": 10**12}, "trials must be from 1 to 198,019"),
        ({"points": 1}, "points must be from 2 to 10,001"),
        ({"trials": 3, "layouts": 4}, "layouts.* from 1 to 3"),
        ({"min_share": 2}, "share must be from 0 to 1"),
        ({"jobs": 0}, "jobs must be from 1"),
        ({"attacks": []}, "at least one"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        compare([six_node()], **options)
