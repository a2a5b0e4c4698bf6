"""Theory and the cascade engine share no code, so each checks the other."""

from functools import cache

import pytest

from designer import allocate, compare, read_network, run_cascade, with_autonomous
from designer.theory import predict
from designer.theory.plans import predict_plan

network = cache(read_network)
LARGE = "er:n=100000,degree=4,seed=1", "er:n=100000,degree=4,seed=2"
UNEQUAL = "er:n=40000,degree=5,seed=3", "scale-free:n=100000,exponent=2.7,seed=4"
GERMANY = "sample:germany-backbone", "sample:germany-grid"


@pytest.mark.parametrize(
    ("sources", "strategy", "budget", "p"),
    [
        (LARGE, "regular", {"k": 2}, 0.55),
        (LARGE, "regular", {"k": 2}, 0.2),
        (LARGE, "random", {"k": 2}, 0.65),
        (LARGE, "unidirectional", {"k": 4}, 0.6),
        (UNEQUAL, "regular", {"k": 1.5}, 0.7),
        (UNEQUAL, "random", {"distribution": "0:1,1:2,5:1"}, 0.7),
        (UNEQUAL, "unidirectional", {"distribution": "1:1,4:1"}, 0.8),
    ],
)
def test_stage_sizes_on_large_networks(sources, strategy, budget, p):
    plan = allocate(*map(network, sources), strategy, **budget)
    cascade, outcome = run_cascade(plan, p=p), predict(*sources, strategy, **budget).at(p)
    for simulated, predicted in zip(cascade.stages, outcome.stages, strict=False):
        counts = len(simulated.unsupported), len(simulated.disconnected), simulated.functioning
        size = len(plan.network(predicted.layer))
        assert [count / size for count in counts] == pytest.approx(predicted[2:], abs=0.01)
    assert len(cascade.survivors["cyber"]) / len(plan.cyber) == pytest.approx(outcome.cyber, abs=0.01)


@pytest.mark.parametrize("strategy", ["regular", "random", "unidirectional"])
def test_the_measured_form_is_nearest_on_a_real_grid(strategy):
    plan = allocate(*map(network, GERMANY), strategy, k=2)
    (entry,) = compare([plan], trials=400, layouts=20, theory=True).to_dict()["plans"]
    by_degrees = predict(*GERMANY, strategy, k=2, giant="degrees")
    assert entry["theory"]["giant"] == "measured"
    assert abs(entry["theory"]["p_c"] - entry["p_c"]) < 0.06 < abs(by_degrees.p_c - entry["p_c"])


def test_a_plan_is_predicted_with_its_own_budget_and_distribution():
    layers = network("er:n=300,degree=5"), network("sample:germany-grid")
    for budget, same in [({"links": 1713}, {"k": 3}), ({"distribution": "1:1,4:1"},) * 2]:
        (row,) = compare([allocate(*layers, "random", **budget)], trials=1, points=5, theory=True).ranking
        expected = predict(*layers, "random", **same).forecast(5)
        assert (row.theory.p_c, row.theory.curve) == (expected.p_c, expected.curve)
        assert row.theory.giant == "er/measured"


def test_other_plans_have_no_prediction():
    layers = list(map(network, GERMANY))
    assert predict_plan(allocate(*layers, "degree", k=2), 5) is None
    assert predict_plan(with_autonomous(allocate(*layers, k=2), count=1), 5) is None
