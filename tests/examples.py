"""Networks and plans for tests: a few fixed ones, and Hypothesis strategies for awkward ones."""

from dataclasses import replace
from functools import cache

from hypothesis import strategies as st

from designer import Attack, Network, Plan, Quantities, allocate, read_network
from designer.topology.parts import TARGETS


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


def with_quantities(network, **quantities):
    same = {name: getattr(network, name) for name in ("labels", "coordinates", "name")}
    return Network(network.ids, network.edges, quantities=Quantities(**quantities), **same)


@st.composite
def powered(draw, plans):
    """Give a plan loads, some negative, and plants, some with no limit; often control centres too."""
    plan = draw(plans)
    size, node = len(plan.physical), st.integers(0, len(plan.physical) - 1)
    load = draw(st.lists(st.sampled_from([0, 0.1, 1, 7.3, -2]), min_size=size, max_size=size))
    generation = draw(
        st.lists(st.sampled_from([0, 0, 0, 0.7, 5, float("inf")]), min_size=size, max_size=size)
    )
    load[draw(node)], generation[draw(node)] = 3, 4
    centres = draw(st.lists(st.integers(0, len(plan.cyber) - 1), max_size=3))
    pair = (
        with_quantities(plan.cyber, centres=centres),
        with_quantities(plan.physical, load=load, generation=generation),
    )
    return Plan(*pair, plan.links, directions=plan.directions, autonomous=plan.autonomous)


@st.composite
def equipped(draw, networks):
    """Give a network some quantities of every kind."""
    network, limit = draw(networks), st.floats(0, 1e6) | st.just(float("inf"))
    node, amount = st.integers(0, len(network) - 1), st.floats(-1e6, 1e6) | st.just(1.234)
    amounts = st.just([]) | st.lists(amount, min_size=len(network), max_size=len(network))
    edges = draw(st.lists(st.sampled_from(network.edges.tolist()), max_size=4)) if len(network.edges) else []
    units = draw(st.lists(st.tuples(node, amount, limit.map(float.__neg__), limit), max_size=3))
    slacks = {bus: draw(amount) for bus, *_ in units if draw(st.booleans())}
    return with_quantities(
        network,
        load=draw(amounts),
        shunt=draw(amounts),
        battery_hours=[abs(hours) for hours in draw(amounts)],
        centres=draw(st.lists(node, max_size=2)),
        units=units,
        slacks=list(slacks.items()),
        dc_lines=[(*edge[::-1], draw(amount), draw(amount)) for edge in edges[2:]],
        branches=[(*draw(st.permutations(edge)), *draw(st.tuples(limit, limit, amount))) for edge in edges],
    )


def feeder():
    """A chain with centres at n0 and n4, and one to one on it 100 MW of load, with plants at n0 and n3."""
    cyber = with_quantities(path(5, "routers"), centres=[0, 4])
    physical = with_quantities(path(5, "buses"), load=[0, 10, 20, 30, 40], generation=[80, 0, 0, 50, 0])
    return Plan(cyber, physical, [(node, node) for node in range(5)], name="feeder")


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


@st.composite
def routed(draw, plans):
    """Let some fibres and links of a plan run along its lines."""
    plan = draw(plans)
    carried = [(0, *ends) for ends in plan.cyber.edges.tolist()] + [
        (1, *ends) for ends in plan.links.tolist()
    ]
    rows = [(*each, line) for each in carried for line in range(len(plan.physical.edges))]
    return replace(plan, along=draw(st.lists(st.sampled_from(rows), min_size=1, max_size=12)) if rows else ())
