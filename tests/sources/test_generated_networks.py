import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.errors import InputError
from designer.sources import read_network
from designer.sources.generators import ErdosRenyi, ScaleFree, parse_generator


@given(n=st.integers(2, 40), density=st.floats(0, 1))
def test_er_has_exactly_its_edges_at_any_density(n, density):
    degree = density * (n - 1)
    assert len(read_network(f"er:n={n},degree={degree}").edges) == round(n * degree / 2)


def test_er_degrees_are_poisson():
    degrees = read_network("er:n=20000,degree=4,seed=1").degrees
    assert degrees.var() == pytest.approx(4, rel=0.05)


def test_scale_free_degrees_follow_the_stated_probabilities():
    text = "scale-free:n=50000,exponent=2.7,min_degree=2,seed=1"
    shares = np.bincount(read_network(text).degrees) / 50000
    assert shares[:10] == pytest.approx(parse_generator(text).degree_probabilities()[:10], abs=0.01)


@pytest.mark.parametrize("text", ["er:n=200,degree=4,seed=", "scale-free:n=200,exponent=2.5,seed="])
def test_the_seed_decides(text):
    assert read_network(text + "1") == read_network(text + "1") != read_network(text + "2")


def test_settings_are_parsed_exactly():
    assert parse_generator(f"er: n=1e3, degree=2.5, seed={2**63 - 1}") == ErdosRenyi(
        n=1000, degree=2.5, seed=2**63 - 1
    )
    assert parse_generator("scale-free:exponent=3,min-degree=1") == ScaleFree(exponent=3, min_degree=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("er:degree=4", "n=5000"),
        ("er:n=10", "degree is missing"),
        ("er:n=10,degre=4", 'Did you mean "degree"'),
        ("er:n=5,000,degree=4", "no comma"),
        ("er:n=10,n=20,degree=4", "twice"),
        ("er:n=ten,degree=4", "must be a number"),
        ("er:n=10.5,degree=4", "whole number"),
        ("er:n=1e12,degree=4", "20,000,000"),
        ("er:n=1e999999,degree=4", "whole number"),
        ("er:n=1e7,degree=100", "50,000,000"),
        ("er:n=10,degree=10", "from 0 to 9"),
        ("er:n=10,degree=nan", "from 0 to 9"),
        ("er:n=10,degree=4,seed=-1", "seed"),
        ("scale-free:n=10,exponent=-2", "exponent"),
        ("scale-free:n=10,exponent=2,min_degree=10", "from 1 to 9"),
    ],
)
def test_meaningless_or_huge_numbers_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_network(text)
