"""The ranking of small sets, against exhaustive search and within its limit of work."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from examples import germany, plans, powered, sturdy_plans, targets
from hypothesis import given, settings
from hypothesis import strategies as st

from designer import Plan, allocate, read_network
from designer.cascade import model_spec
from designer.cascade.worst.small_sets import ranked_sets

CENTRES = ("Koeln", "Berlin", "Hannover", "Stuttgart")


def scores(model, sets):
    return model.scoring.exact_score(model.contingencies(np.array(sets)))


def german(name, **options):
    return model_spec(name, **options)(allocate(*germany(), "nearest", k=2))


@settings(max_examples=60)
@given(powered(plans(6) | sturdy_plans(6)), st.sampled_from(["giant", "supply"]), targets, st.booleans())
def test_rankings_are_true_and_a_proved_set_is_the_worst(plan, name, target, is_hurried):
    model = model_spec(name)(plan)
    parts = model.parts.of(target).tolist()
    found = ranked_sets(model, target, 5 if is_hurried else 3, 1, effort=1e-4 if is_hurried else 1)
    assert len(found) == min(5 if is_hurried else 3, len(parts))
    for size, ranked in enumerate(found, 1):
        assert len({frozenset(each) for each in ranked.sets.tolist()}) == len(ranked.sets)
        assert all(len(set(each) & set(parts)) == size for each in ranked.sets.tolist())
        assert ranked.scores.tolist() == sorted(ranked.scores) == scores(model, ranked.sets).tolist()
        assert ranked.proved or is_hurried
        if ranked.proved and size <= 3:
            assert ranked.scores[0] == scores(model, list(combinations(parts, size))).min()


def test_the_german_routers_are_proved_up_to_three():
    model = german("supply", centres=CENTRES)
    found = ranked_sets(model, "cyber", 3, 2)
    assert all(each.proved for each in found + ranked_sets(german("giant"), "cyber", 3, 2))
    assert [round((1 - each.scores[0]) * model.basis.load_mw) for each in found] == [0, 6570, 10345]


@pytest.mark.parametrize("target", ["physical", "physical-edges", "links"])
def test_the_search_finds_the_worst_pair_whatever_the_threads(target):
    model = german("supply", centres=CENTRES)
    (_, one), (_, three) = (ranked_sets(model, target, 2, threads, effort=0.3) for threads in (1, 3))
    _, every = ranked_sets(model, target, 2, 2, effort=10)
    assert (one.proved, every.proved, one.scores[0]) == (False, True, every.scores[0])
    np.testing.assert_array_equal(one.sets, three.sets)


def test_the_work_is_bounded_where_failures_do_not_stay_local(monkeypatch):
    chain = read_network(nx.path_graph(20_000))
    model = model_spec("giant")(Plan(chain, chain, [(node, node) for node in range(20_000)]))
    run, work = model.contingencies_and_work, []

    def counted(sets, limit):
        work.append((result := run(sets, limit))[1])
        return result

    monkeypatch.setattr(model, "contingencies_and_work", counted)
    assert [each.proved for each in ranked_sets(model, "both", 2, 1)] == [False, False]
    assert sum(work) < 300  # Of 40,000 for the single nodes alone.


@pytest.mark.parametrize("target", ["cyber", "cyber-edges", "links"])
def test_under_flow_communication_alone_loses_no_load(target):
    model = german("flow", centres=CENTRES)
    assert [(each.proved, each.scores[0]) for each in ranked_sets(model, target, 2, 1)] == [(True, 1)] * 2
    assert scores(model, [model.parts.of(target)]) == 1
