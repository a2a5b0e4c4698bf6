"""Writing, reading and querying a plan, as relationships between the nodes of two stored networks."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from designer.runtime import progress
from designer.store.catalog import Entry, check_fingerprint, checked_reading
from designer.store.connection import Connection, batches
from designer.store.drafts import DraftWriter, draft
from designer.topology import LAYERS, Direction, Ints, Layer, Mask, Network, Plan


@contextmanager
def as_draft(
    connection: Connection, plan: Plan, keys: Mapping[Layer, str], needs: Sequence[Entry]
) -> Iterator[DraftWriter]:
    """Write a plan's links as a draft, on the networks under `keys`. `needs` lists their entries."""
    direction_text = {int(direction): direction.text for direction in Direction}

    def rows(span: range) -> list[list[object]]:
        links = zip(span, plan.links[span].tolist(), plan.directions[span].tolist(), strict=True)
        return [[position, *ends, direction_text[direction]] for position, ends, direction in links]

    def along(span: range) -> list[list[object]]:
        return [[*row, plan.physical.edge_name(row[-1])] for row in plan.along[span].tolist()]

    with draft(connection, "plan", len(plan.links), *needs) as writer:
        with progress.task(f"Storing {plan.name}", len(plan.links) + len(plan.along)) as advance:
            networks = [keys[layer] for layer in LAYERS]
            writer.write("plan/write_links", len(plan.links), rows, advance, networks=networks)
            writer.write("plan/write_along", len(plan.along), along, advance, networks=networks)
        yield writer


def save(connection: Connection, plan: Plan, cyber: Entry, physical: Entry, replace: bool) -> None:
    """Store a plan under its name, on two networks that are stored already."""
    properties = {
        "cyber": cyber.name,
        "physical": physical.name,
        "strategy": plan.strategy,
        "parameters": json.dumps(plan.parameters, sort_keys=True),
        "seed": plan.seed,
        "links": plan.cost,
        "relationships": len(plan.links),
        "fingerprint": plan.fingerprint,
        **{f"autonomous_{layer}": plan.autonomous[layer].tolist() for layer in LAYERS},
    }
    keys: dict[Layer, str] = {"cyber": cyber.key, "physical": physical.key}
    with as_draft(connection, plan, keys, needs=(cyber, physical)) as writer:
        writer.publish(plan.name, replace, properties)


def read(connection: Connection, entry: Entry, cyber: Network, physical: Network) -> Plan:
    """Return a stored plan, after checking it against its fingerprint."""
    stored = entry.properties
    directions = Direction.by_text()
    with checked_reading(connection, entry):
        rows = []
        with progress.task(f"Reading {entry.name}", stored["relationships"]) as advance:
            for span in batches(stored["relationships"]):
                page = connection.read("plan/read_links", key=entry.key, start=span.start, stop=span.stop)
                rows += page[0]["rows"]
                advance(len(span))
        plan = Plan(
            cyber,
            physical,
            np.array([(cyber_end, physical_end) for cyber_end, physical_end, _ in rows], dtype=np.int64),
            directions=np.array([directions[text] for _, _, text in rows], dtype=np.int8),
            autonomous={layer: stored[f"autonomous_{layer}"] for layer in LAYERS},
            along=connection.read("plan/read_along", key=entry.key)[0]["rows"],
            name=entry.name,
            strategy=stored["strategy"],
            parameters=json.loads(stored["parameters"]),
            seed=stored["seed"],
        )
        check_fingerprint(entry, plan.fingerprint)
    return plan


@dataclass(frozen=True)
class PlanGraph:
    """The keys of a stored plan and its networks, and the Cypher engine's two queries on many cascades.

    A mask has the shape (cascades, nodes). `cuts` has the ends of each cascade's failed edges or links.
    """

    connection: Connection
    plan_key: str
    network_keys: Mapping[Layer, str]

    def supported(self, layer: Layer, supporters: Mask, cuts: Sequence[Ints]) -> list[list[int]]:
        """Return, for each cascade, the positions in `layer` that get support from the `supporters`."""
        if layer == "physical":  # The query wants the end in `layer` first.
            cuts = [cut[:, ::-1] for cut in cuts]
        rows = self.connection.read(
            "cascade/supported",
            plan=self.plan_key,
            layer=layer,
            directions=[Direction.BOTH.text, Direction.towards(layer).text],
            functioning=supporters.tolist(),
            cuts=list(map(_ends_by_start, cuts)),
        )
        return [row["positions"] for row in rows]

    def components(
        self, layer: Layer, among: Mask, cuts: Sequence[Ints], seeds: Sequence[Ints]
    ) -> list[list[list[int]]]:
        """Return, for each cascade and seed, the positions in the seed's component within `among`."""
        rows = self.connection.read(
            "cascade/components",
            network=self.network_keys[layer],
            among=among.tolist(),
            cuts=list(map(_ends_by_start, cuts)),
            seeds=[each.tolist() for each in seeds],
        )
        found = {row["cascade"]: row["components"] for row in rows}
        return [found.get(cascade, []) for cascade in range(len(seeds))]


def _ends_by_start(pairs: Ints) -> dict[str, list[int]] | None:
    ends: dict[str, list[int]] = {}
    for start, end in pairs.tolist():
        ends.setdefault(str(start), []).append(end)
    return ends or None
