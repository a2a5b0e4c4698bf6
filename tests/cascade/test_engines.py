import numpy as np
import pytest
from examples import attacks, path, plans, seeds, shares, six_node
from hypothesis import HealthCheck, given, settings
from reference import assert_follows_the_rules

from designer import InputError, Network, Plan, Stage, allocate, read_network, run_cascade
from designer.cascade.cypher import CypherEngine
from designer.store.connection import query_text

ENGINES = ["native", "cypher"]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_six_node_example(store, engine):
    cascade = run_cascade(store.keep(six_node()), attack="nodes:v1,v2", engine=engine, store=store)
    assert cascade.stages == (
        Stage(1, "cyber", (), ("v3",), 3),
        Stage(2, "physical", ("w2", "w3"), ("w1", "w6"), 2),
        Stage(3, "cyber", ("v6",), (), 2),
        Stage(4, "physical", (), (), 2),
    )
    assert cascade.survivors == {"cyber": ("v4", "v5"), "physical": ("w4", "w5")}
    assert cascade.table["functioning"].tolist() == [3, 2, 2, 2]


@settings(max_examples=300)
@given(plans(), attacks, shares, seeds)
def test_the_native_engine_follows_the_rules(plan, attack, p, seed):
    assert_follows_the_rules(run_cascade(plan, p=p, attack=attack, seed=seed))


@settings(max_examples=80, suppress_health_check=list(HealthCheck))
@given(plans(), attacks, shares, seeds)
def test_the_cypher_engine_follows_the_rules(store, plan, attack, p, seed):
    assert_follows_the_rules(run_cascade(plan, p=p, attack=attack, seed=seed, engine="cypher", store=store))


@pytest.mark.parametrize("strategy", ["regular", "unidirectional"])
def test_the_engines_agree_on_larger_networks(store, strategy):
    cyber, physical = read_network("er:n=400,degree=4,seed=1"), read_network("er:n=600,degree=3,seed=2")
    plan = store.keep(allocate(cyber, physical, strategy, k=3))
    for p in (0, 0.2, 0.45, 0.6, 1):
        assert run_cascade(plan, p=p, engine="cypher", store=store) == run_cascade(plan, p=p)


@pytest.mark.parametrize("engine", ENGINES)
def test_of_equal_components_the_earliest_wins(store, engine):
    pairs = Network(["z", "b", "a", "y"], [(1, 2), (0, 3)])
    plan = Plan(pairs, pairs, [(i, i) for i in range(4)])
    assert run_cascade(plan, p=1, engine=engine, store=store).survivors["cyber"] == ("z", "y")


def test_a_cascade_only_reads_and_a_plan_that_is_not_stored_leaves_nothing(store, query):
    run_cascade(six_node(), p=0.5, engine="cypher", store=store)
    assert query("MATCH (n) RETURN labels(n) AS labels") == [{"labels": ["CpsSchema"]}]


def test_the_cypher_engine_answers_from_the_database(store, query):
    plan = store.keep(allocate(path(5), path(5), k=1, ordered=True))
    query("MATCH (:CpsNode {id: 'n1'})-[edge:CPS_CONNECTS]->() DELETE edge")
    assert run_cascade(plan, p=1, engine="cypher", store=store).survivors["cyber"] == ("n2", "n3", "n4")


def test_the_component_search_is_planned_as_a_pruned_breadth_first_search(store, query):
    def operators(step):
        return [
            step["operatorType"],
            *(name for child in step.get("children", []) for name in operators(child)),
        ]

    store.keep(six_node())
    explained = query.driver.execute_query(
        f"EXPLAIN {query_text('cascade/components')}",
        network="x",
        seeds=[[0]],
        among=[[True]],
        cuts=[{"0": [1]}],
    )
    expansions = [name for name in operators(explained.summary.plan) if "Expand" in name]
    assert [name.split("@")[0] for name in expansions] == ["VarLengthExpand(Pruning,BFS,All)"]


def test_fragments_cost_few_queries_and_linear_work(store):
    size = 3000
    chains = Network(map(str, range(size)), [(i, i + 1) for i in range(size - 1) if i % 30 != 29])
    plan = Plan(chains, path(1), [(0, 0)])
    visited = []

    class Counting:
        def components(self, *arguments):
            found = graph.components(*arguments)
            visited.append(sum(map(len, found[0])))
            return found

    with store.graph(store.keep(plan)) as graph:
        largest = CypherEngine(plan, Counting(), [np.array([], int)]).largest_component(
            "cyber", np.ones((1, size), dtype=bool)
        )
    assert np.flatnonzero(largest).tolist() == list(range(30))
    assert len(visited) <= 7
    assert sum(visited) <= 5 * size  # A search from every node would visit 30 times the size.


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "say what fails"),
        ({"p": 1.5}, "p must be from 0 to 1"),
        ({"p": float("nan")}, "p must be from 0 to 1"),
        ({"p": 1, "seed": -1}, "seed"),
        ({"p": 1, "engine": "cipher"}, 'Did you mean "cypher"'),
        ({"p": 1, "engine": "cypher"}, "needs a store"),
        ({"attack": "nodes:v11"}, 'no node "v11" in network "v". Did you mean "v1"'),
        ({"attack": "nodes:w1"}, 'Did you mean "physical:w1"'),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        run_cascade(six_node(), **options)
