"""A model that is only a class and a row rules every engine and every command."""

import examples
import networkx as nx
import numpy as np
import pytest
from examples import path
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from designer import Plan, compare, critical, optimize, run_cascade, worst_attack
from designer.cascade import Model, open_engine
from designer.cascade.models import MODELS
from designer.cascade.scoring import Scoring

CHAIN = Plan(path(5), path(5), [(node, node) for node in range(5)], name="chain")


class Islands(Model):
    """Each layer's first and last nodes are sources. The physical node at position n has a load of n."""

    def functioning(self, engine, layer, supported):
        sources = np.zeros_like(supported)
        sources[[0, -1]] = True
        return engine.reached(layer, supported, sources)

    def scored_by(self):
        cyber, physical = len(self.plan.cyber), len(self.plan.physical)
        load = np.concatenate([np.zeros(cyber), np.arange(physical)])
        return Scoring(
            outcome=lambda survivors: [survivors[:cyber].sum(), survivors[cyber:].sum(), load @ survivors],
            totals=np.array([cyber, physical, load.sum()]),
            weights=np.array([0, 0, 1]),
            worth=lambda: load,
        )


@pytest.fixture(autouse=True)
def _row(monkeypatch):
    monkeypatch.setitem(MODELS, "islands", Islands)


def test_it_decides_what_functions():
    assert run_cascade(CHAIN, attack="nodes:n1", model="islands").survivors["physical"] == (
        "n0",
        "n2",
        "n3",
        "n4",
    )
    assert run_cascade(CHAIN, attack="nodes:n1,n4", model="islands").survivors["physical"] == ("n0",)


def test_it_decides_the_score_of_curves_and_of_single_failures():
    (row,) = compare([CHAIN], attacks="nodes:n3", points=2, trials=2, model="islands", theory=True).ranking
    assert (row.robustness.value, row.curve[0].physical, row.theory) == (pytest.approx(0.85), 0.8, None)
    assert critical(CHAIN, model="islands").query("layer == 'cyber'")["loss"].tolist() == [
        0.4,
        0.3,
        0.2,
        0.1,
        0,
    ]


def test_the_worst_attack_is_the_worst_by_its_score():
    found = worst_attack(CHAIN, 2, layer="physical-edges", model="islands")
    assert ([part.id for part in found.cut], found.share) == (["n0--n1", "n3--n4"], 0.4)
    assert run_cascade(CHAIN, attack="worst:steps=2", p=0.6, model="islands").attacked["cyber"] == (
        "n0",
        "n4",
    )


@pytest.mark.usefixtures("few_trials")
def test_the_search_raises_its_score():
    found = optimize(
        path(4),
        path(4),
        add=1,
        keep=Plan(path(4), path(4), [(n, n) for n in range(4)]),
        attacks="nodes:n2",
        steps=2,
        model="islands",
    )
    assert found.plan.parameters["model"] == "islands"
    assert run_cascade(found.plan, attack="nodes:n2", model="islands").survivors["physical"] == path(4).ids
    assert found.robustness.value == pytest.approx(1)


def test_commands_run_it_on_both_engines_and_record_it(cli, store, tmp_path):
    store.keep(CHAIN)
    record = cli("cascade chain --fail n1 --model islands --json").json
    assert (len(record["survivors"]["cyber"]), record["provenance"]["options"]["model"]) == (4, "islands")
    words = "compare chain --trials 2 --points 3 --model islands --json"
    assert (
        cli(words, "--report", "a.html").json["by_attack"]
        == cli(words, "--engine", "cypher").json["by_attack"]
    )
    assert "<span>--model</span> <span>islands</span>" in (tmp_path / "a.html").read_text()
    assert cli("critical chain --model islands --json").json["nodes"][0]["loss"] == 0.4


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(examples.plans(), st.data())
def test_both_engines_reach_what_networkx_does(store, plan, data):
    size = len(plan.physical)
    among, sources = (
        np.array(data.draw(st.lists(st.booleans(), min_size=size, max_size=size))) for _ in "ab"
    )
    graph = nx.empty_graph(size)
    graph.add_edges_from(plan.physical.edges.tolist())
    parts = nx.connected_components(graph.subgraph(np.flatnonzero(among).tolist()))
    expected = sorted(node for part in parts if sources[list(part)].any() for node in part)
    for name in ("native", "cypher"):
        with open_engine(plan, name, store) as engine:
            assert np.flatnonzero(engine.reached("physical", among, sources)).tolist() == expected
