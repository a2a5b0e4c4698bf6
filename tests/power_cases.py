"""Grids for the model `flow`: one whose figures can be worked out on paper, and awkward random ones."""

from typing import NamedTuple

import numpy as np
from examples import networks, path, with_quantities
from hypothesis import strategies as st

from designer import Network, Plan, Quantities


def grid(ids, branches, units, dc_lines=(), **amounts):
    """A branch is its ends, susceptance and rating, and perhaps a shift."""
    branches = [(*each, 0)[:5] for each in branches]
    quantities = Quantities(units=units, branches=branches, dc_lines=dc_lines, **amounts)
    return Network(ids, [each[:2] for each in (*branches, *dc_lines)], quantities=quantities, name="grid")


def square(links=((0, 0), (1, 3)), name="square", **options):
    """120 MW go from a to d, half by b and half by c. Without b, a--c is at 150% and c--d at 120%.

    The routers are a chain, with the centre at n0.
    """
    branches = [(0, 1, 100, 80), (1, 3, 100, 80), (0, 2, 100, 80), (2, 3, 100, 100)]
    buses = grid("abcd", branches, [(0, 120, 0, 200)], load=[0, 0, 0, 120])
    return Plan(with_quantities(path(2, "routers"), centres=[0]), buses, links, name=name, **options)


def write_case(file, bus, gen, branch):
    matrices = {"bus": bus, "gen": gen, "branch": branch}
    rows = {name: ";\n".join(" ".join(map(str, row)) for row in each) for name, each in matrices.items()}
    body = "".join(f"mpc.{name} = [\n{text};\n];\n" for name, text in rows.items())
    file.write_text(f"function mpc = case\nmpc.version = '2';\nmpc.baseMVA = 100;\n{body}")
    return file


def write_study(folder):
    """The grid of `square` as the files of `reproduce --polish`. Their second list of trips is wrong."""
    folder.mkdir()
    lines = [(1, 2, 80), (2, 4, 80), (1, 3, 80), (3, 4, 100)]
    write_case(
        folder / "square.m",
        [[number, 1, 120 * (number == 4), 0, 0, 0, 1, 1, 0, 220, 1, 1.1, 0.9] for number in range(1, 5)],
        [[1, 120, 0, 0, 0, 1, 100, 1, 200, 0]],
        [[one, other, 0, 1, 0, rating, 0, 0, 0, 0, 1, -360, 360] for one, other, rating in lines],
    )
    (folder / "outages-0.05.csv").write_text("scenario,layer,id\n1,physical,2\n2,physical,3\n")
    (folder / "trips.csv").write_text("scenario,branch\n1,3\n2,1\n2,4\n")
    return folder


@st.composite
def flow_plans(draw):
    """Meshes and islands with parallel circuits, shifters, shunts, negative loads and pumps, and few links.

    The numbers are drawn from a seed, so that no two relays or units tie by chance.
    """
    random, cyber = np.random.default_rng(draw(st.integers(0, 10**6))), draw(networks(6))
    size = draw(st.integers(3, 14))
    pairs = [(bus, random.integers(bus)) for bus in range(1, size) if bus < 2 or random.random() < 0.93]
    pairs += [random.choice(size, 2, replace=False) for _ in range(draw(st.integers(size // 2, size)))]
    shifts = random.normal(size=len(pairs)) * (random.random(len(pairs)) < 0.15)
    ratings = np.where(random.random(len(pairs)) < 0.9, random.uniform(10, 90, len(pairs)), np.inf)
    ratings[0] = 70
    load = random.uniform(-5, 50, size) * (random.random(size) < 0.8)
    load[0] = 80
    units = [(bus, *random.uniform([5, 0, 700], [60, 0, 1500])) for bus in range(0, size, 2)]
    units += [(0, *random.uniform([-4, -9, 20], [20, -5, 60]))]
    physical = grid(
        [f"b{bus}" for bus in range(size)],
        [(*pair, random.uniform(50, 900), *rest) for pair, *rest in zip(pairs, ratings, shifts, strict=True)],
        units,
        load=load,
        shunt=random.uniform(0, 2, size) * (random.random(size) < 0.2),
    )
    links = np.column_stack([random.integers(each, size=size) for each in (len(cyber), size)])
    return Plan(
        with_quantities(cyber, centres=draw(st.lists(st.integers(0, len(cyber) - 1), max_size=2))),
        physical,
        links,
        directions=random.choice([3, 3, 3, 1, 2], size),
        autonomous={"cyber": np.flatnonzero(random.random(len(cyber)) < 0.2)},
    )


class Setting(NamedTuple):
    plan: Plan
    failed: np.ndarray
    tolerance: float | None


@st.composite
def outages(draw):
    """A plan and a few nodes that fail. A tolerance leaves little room, so that much trips."""
    plan = draw(flow_plans())
    buses = draw(st.lists(st.integers(len(plan.cyber) + 1, plan.size - 1), min_size=1, max_size=2))
    routers = draw(st.lists(st.integers(0, len(plan.cyber) - 1), max_size=1))
    return Setting(plan, np.unique([*buses, *routers]), draw(st.sampled_from([0.3, None])))
