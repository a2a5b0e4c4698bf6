"""The solved equations, against published numbers and against plain iteration."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from designer.theory import predict, smallest_k

STRATEGIES = ("regular", "random", "unidirectional")
ER4 = "er:degree=4"


@pytest.mark.parametrize(
    ("strategy", "degree", "k", "p_c"),
    [
        ("regular", 4, 1, 0.6139),
        ("regular", 3, 2, 0.5624),
        ("regular", 3, 3, 0.4720),
        ("regular", 3, 5, 0.4051),
        ("regular", 6, 3, 0.2283),
        ("regular", 4, 2, 0.4137),
        ("regular", 4, 4, 0.3172),
        ("random", 3, 1, None),
        ("random", 3, 2, 0.6764),
        ("random", 4, 2, 0.4890),
        ("random", 4, 3, 0.3860),
        ("random", 4, 4, 0.3393),
        ("unidirectional", 4, 4, 0.4302),
        ("unidirectional", 4, 2, 0.8279),
    ],
)
def test_the_papers_settings(strategy, degree, k, p_c):
    layer = f"er:degree={degree}"
    assert predict(layer, layer, strategy, k=k).p_c == pytest.approx(p_c, abs=1e-4)


@pytest.mark.parametrize("degree", [2.4555, 4, 30, 1000])
def test_one_to_one_coupling_has_its_closed_form(degree):
    z = brentq(lambda z: math.expm1(z) - 2 * z, 0.5, 3)
    layer = f"er:degree={degree}"
    assert predict(layer, layer, k=1).p_c == pytest.approx(z / math.expm1(-z) ** 2 / degree, rel=1e-5)


def iterated(strategy, a, b, k_a, k_b, p):
    """The recursion as the paper writes it, with nothing tabulated."""

    def giant(mean):
        return brentq(lambda s: s + math.expm1(-mean * s), 1e-12, 1) if mean > 1 + 1e-9 else 0

    def generating(k, z):
        if strategy == "regular":
            return (1 - k % 1) * z ** math.floor(k) + k % 1 * z ** (math.floor(k) + 1)
        return math.exp(k * (z - 1))

    one_way, x, before = strategy == "unidirectional", p, 2
    while before - x > 1e-12:
        y = 1 - generating(k_b, 1 - (x if one_way else p) * giant(a * x))
        before, x = x, p * (1 - generating(k_a, 1 - (y if one_way else 1) * giant(b * y)))
    return x * giant(a * x), y * giant(b * y)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("a", "b", "k"), [(5, 3, 2.4), (2.5, 8, 3.5), (4, 4, 200)])
def test_unequal_layers_match_plain_iteration(strategy, a, b, k):
    prediction = predict(f"er:n=3000,degree={a}", f"er:n=4000,degree={b}", strategy, k=k)
    setting = strategy, a, b, k * 4 / 3, k
    assert iterated(*setting, prediction.p_c - 1e-5) == (0, 0)
    assert min(iterated(*setting, prediction.p_c + 1e-5)) > 0
    for p, *shares in prediction.curve(11).itertuples(index=False):
        assert shares == pytest.approx(iterated(*setting, p), abs=1e-5)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_steady_state_jumps_exactly_at_the_threshold(strategy):
    prediction = predict(ER4, ER4, strategy, k=3)
    below, above = (prediction.at(prediction.p_c + step) for step in (-1e-10, 1e-10))
    assert below.cyber == below.physical == 0
    assert min(above.cyber, above.physical) > 0.1
    assert not below.settled


@pytest.mark.parametrize("p", [0, 0.3, 0.488, 0.49, 1])
def test_stages_add_up_and_end_at_the_steady_state(p):
    outcome = predict(ER4, ER4, "random", k=2).at(p)
    left = {"cyber": p, "physical": 1}
    for stage in outcome.stages:
        assert min(stage.unsupported, stage.disconnected) >= 0
        left[stage.layer] -= stage.unsupported + stage.disconnected
        assert stage.functioning == pytest.approx(left[stage.layer], abs=1e-12)
    assert outcome.settled
    assert outcome.stages[0].unsupported == pytest.approx(p * math.exp(-2))
    assert left == pytest.approx({"cyber": outcome.cyber, "physical": outcome.physical}, abs=1e-6)


@pytest.mark.parametrize("cyber", [ER4, "er:n=400,degree=4"])
def test_poisson_weights_give_the_default(cyber):
    weights = [3**j / math.factorial(j) for j in range(40)]
    layers = cyber, "er:n=1200,degree=3"
    by_weights, by_default = predict(*layers, "random", distribution=weights), predict(*layers, "random", k=3)
    assert by_weights.p_c == pytest.approx(by_default.p_c, abs=1e-9)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_smallest_k_is_the_smallest(strategy):
    budget = smallest_k(ER4, "er:degree=3", strategy, p_c=0.4)
    enough, too_few = (predict(ER4, "er:degree=3", strategy, k=budget.k - less).p_c for less in (0, 0.001))
    assert enough <= 0.4 < too_few
    assert budget.whole_k == np.ceil(budget.k)


def test_no_k_passes_the_single_network_limit():
    budget = smallest_k(ER4, "er:degree=6", p_c=0.25)
    assert budget.k is budget.whole_k is None
    assert budget.prediction.single_network_limit == pytest.approx(0.25)
    assert 0.25 < budget.prediction.p_c < 0.251


@pytest.mark.parametrize("layers", [(ER4, "er:degree=1"), ("er:degree=0", ER4)])
def test_a_layer_without_a_giant_component_dooms_the_pair(layers):
    prediction = smallest_k(*layers, p_c=1).prediction
    assert prediction.p_c is prediction.single_network_limit is None
    assert prediction.at(1).cyber == prediction.at(1).physical == 0
