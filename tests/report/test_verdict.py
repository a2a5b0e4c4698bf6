import pytest
from examples import germany, path, six_node

from designer import Plan, allocate, compare, with_autonomous
from designer.report.page.verdict import verdict


def judged(plans, trials=30, **options):
    comparison = compare(plans, trials=trials, points=21, **options)
    return verdict(comparison), comparison.to_dict()["plans"]


def german(strategy, name=None, k=2, seed=1):
    return allocate(*germany(), strategy, k=k, seed=seed, name=name)


def test_a_clear_winner_is_named_with_its_margin_its_sureness_and_its_cost():
    said, (best, second) = judged([german("random"), german("regular")])
    assert said.headline == "“regular” is the more robust of 2 plans"
    for fact in (
        f"{best['robustness'] / second['robustness'] - 1:.0%} more",
        f"leads by {best['lead']['difference']:.3f}, which is more than luck",
        "{:.3f} to {:.3f}, from 30 trials".format(*best["lead"]["interval"]),
        f"1,142 links and {best['kilometres']:,.0f} km",
        "23 ports on a cyber node and 2 on a physical",
    ):
        assert fact in said.sentence
    assert said.cautions[0] == "With no attack, “random” loses 133 physical nodes (64 with no supporter)."
    assert said.notes == [
        "This ranking holds for the threat random@cyber only. `attacks='all'` tries the usual threats.",
        "Two-way links also power the routers: here each has about 23 feeders, where a real one has one or "
        "two. `feeders=1` lays links as they are built.",
    ]


@pytest.mark.parametrize(
    ("seeds", "trials", "words"),
    [((1, 2), 3, "may be luck"), ((1, 2), 1, "one trial cannot tell")],
)
def test_no_winner_is_named_without_evidence(seeds, trials, words):
    said, _ = judged(
        [german("regular", name, seed=seed) for name, seed in zip("ab", seeds, strict=True)], trials
    )
    assert said.headline.startswith("No clear winner")
    assert words in said.sentence


def test_a_lone_plan_is_not_called_the_best():
    said, _ = judged([six_node()])
    assert "only plan" in said.headline
    assert "12 links of unknown length" in said.sentence


def test_a_plan_that_never_stands_is_called_out():
    said, _ = judged([Plan(path(3), path(3), [])])
    assert said.cautions[0] == "“plan” collapses even with no attack."


def test_unequal_terms_are_called_out():
    said, _ = judged([with_autonomous(german("regular"), count=1), six_node()])
    for caution, words in zip(
        said.cautions,
        ("One failure", "is behind", "same networks", "budgets differ", "never to lose support"),
        strict=True,
    ):
        assert words in caution


def test_an_attack_with_another_winner_is_called_out():
    ring = [(node, node) for node in range(6)]
    plans = [
        Plan(path(6), path(6), [*ring, (5, 1)], name="for n1"),
        Plan(path(6), path(6), [*ring, (0, 3)], name="for n3"),
    ]
    said, ranking = judged(plans, attacks=["nodes:n1", "nodes:n3"])
    (caution,) = said.cautions
    winner, runner_up = (plan["name"] for plan in ranking)
    assert caution.startswith(f"Under nodes:{runner_up[-2:]}@cyber, “{winner}” is behind “{runner_up}” by 0.")


def test_the_headline_says_under_how_many_threats_the_winner_is_behind():
    plans = [german("regular"), german("nearest")]
    said, _ = judged(plans, attacks=["random", "degree", "random@physical"])
    assert (
        said.headline == "“nearest” is the more robust of 2 plans on average, but behind under 1 of 3 threats"
    )
    assert judged(plans, attacks=["random", "degree"])[0].headline.endswith("under each of 2 threats")
    tied = judged(plans, attacks=["random", "nodes:physical:EHV Bus 1"])[0]
    assert tied.headline.endswith("on average, and behind under none of 2 threats")


def test_a_sure_thing_is_not_called_luck():
    plans = [german("regular"), german("nearest")]
    assert judged(plans, attacks="nodes:Kiel")[0].headline == "“regular” and “nearest” end the same"
    said, _ = judged(plans, trials=1, attacks="nodes:Hamburg,Kiel,Flensburg")
    assert "has an outcome of" in said.sentence
    assert ", exactly." in said.sentence
    said, _ = judged(plans, attacks="worst:steps=0")
    assert ", for the orders found." in said.sentence
    assert "A harsher one may exist" in said.notes[-2]
