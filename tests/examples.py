"""Networks and plans for tests: a few fixed ones, and Hypothesis strategies for awkward ones."""

from functools import cache

from hypothesis import strategies as st

from designer import Attack, Network, Plan, allocate, read_network
from designer.model.parts import TARGETS


def path(size, name="path"):
    return Network([f"n{i}" for i in range(size)], [(i, i + 1) for i in range(size - 1)], name=name)


def six_node():
    """A pair that behaves as the paper's six-node example does when v1 and v2 fail."""
    cyber = Network(
        [f"v{i}" for i in range(1, 7)], [(0, 1), (1, 2), (1, 3), (3, 4), (4, 5), (5, 0)], name="v"
    )
    physical = Network([f"w{i}" for i in range(1, 7)], [(0, 1), (1, 2), (2, 3), (3, 4), (2, 5)], name="w")
    return allocate(cyber, physical, "regular", k=2, ordered=True, name="six")


@cache
def germany():
    return read_network("sample:germany-backbone"), read_network("sample:germany-grid")


@st.composite
def networks(draw, most=12):
    """Sparse enough for isolated nodes and tied components; ids sort against the order of the nodes."""
    size = draw(st.integers(1, most))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node), min_size=draw(st.integers(0, size)), max_size=2 * size))
    places = draw(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=size, max_size=size))
    return Network([f"n{99 - i}" for i in range(size)], edges, coordinates=places)


@st.composite
def plans(draw, most=12):
    cyber, physical = draw(networks(most)), draw(networks(most))
    ends = st.integers(0, len(cyber) - 1), st.integers(0, len(physical) - 1)
    size = len(cyber) + len(physical)
    link = st.tuples(*ends, st.sampled_from([3, 3, 1, 2]))
    links = draw(st.lists(link, min_size=draw(st.integers(0, 2 * size)), max_size=3 * size))
    return Plan(
        cyber,
        physical,
        [link[:2] for link in links],
        directions=[link[2] for link in links],
        autonomous={
            "cyber": draw(st.lists(ends[0], max_size=3)),
            "physical": draw(st.lists(ends[1], max_size=3)),
        },
    )


@st.composite
def sturdy_plans(draw, most=12):
    """Connected and fully linked, so that small failures stay local; a few links are one-way."""
    pair = []
    for network in (draw(networks(most)), draw(networks(most))):
        tree = [(node, draw(st.integers(0, node - 1))) for node in range(1, len(network))]
        pair.append(Network(network.ids, [*tree, *network.edges[::2].tolist()]))
    cyber, physical = (st.integers(0, len(network) - 1) for network in pair)
    links = [(node, draw(physical)) for node in range(len(pair[0]))]
    links += [(draw(cyber), node) for node in range(len(pair[1]))]
    return Plan(*pair, links, directions=[draw(st.sampled_from([3, 3, 3, 3, 1, 2])) for _ in links])


attacks = st.builds(
    Attack.parse,
    st.sampled_from(
        [
            "random",
            "degree",
            "adaptive-degree",
            "betweenness",
            "inter-links",
            "disc",
            "disc:km=150",
            "nodes:cyber:n99",
        ]
    ),
    st.sampled_from(["cyber", "physical", "both"]),
) | st.builds(
    Attack, st.just("random"), st.sampled_from(["cyber-edges", "physical-edges", "edges", "links", "any"])
)
targets = st.sampled_from(list(TARGETS))
shares = st.sampled_from([0.9, 0.75, 0.5, 0.25, 1, 0])
seeds = st.integers(0, 1000)
