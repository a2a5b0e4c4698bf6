"""The paper's two theorems: at equal mean, regular is at least as robust as random, and that as one-way."""

import math
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from designer.allocator.distribution import mean_of, probabilities
from designer.theory import predict

sizes = st.sampled_from([1000, 1000, 1700, 6000])
layers = st.one_of(
    st.builds("er:n={},degree={}".format, sizes, st.floats(1.5, 12)),
    st.builds(
        "scale-free:n={},exponent={},min_degree={},max_degree=100".format,
        sizes,
        st.floats(2, 3.5),
        st.integers(1, 4),
    ),
    st.sampled_from(["sample:germany-backbone", "sample:germany-grid"]),
)
distributions = st.dictionaries(st.integers(0, 9), st.floats(0.01, 1), min_size=1).filter(any)


@settings(max_examples=40)
@given(layers, layers, distributions)
def test_regular_beats_random_beats_unidirectional(cyber, physical, weights):
    ranking = [
        predict(cyber, physical, "regular", k=mean_of(probabilities(weights))),
        predict(cyber, physical, "random", distribution=weights),
        predict(cyber, physical, "unidirectional", distribution=weights),
    ]
    for better, worse in pairwise(ranking):
        assert (better.p_c or math.inf) <= (worse.p_c or math.inf) + 1e-8
        assert (better.curve(21) >= worse.curve(21) - 1e-8).all(axis=None)


@settings(max_examples=15)
@given(layers, layers, st.sampled_from(["regular", "random", "unidirectional"]), st.floats(0.5, 8))
def test_more_links_never_hurt_nor_pass_the_limit(cyber, physical, strategy, k):
    fewer, more = (predict(cyber, physical, strategy, k=each) for each in (k, k + 0.3))
    limit, lower, higher = (each or math.inf for each in (more.single_network_limit, more.p_c, fewer.p_c))
    assert limit - 1e-8 <= lower <= higher + 1e-8
