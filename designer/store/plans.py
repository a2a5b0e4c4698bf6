"""Writing and reading a plan, as relationships between the nodes of two stored networks."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from designer.runtime import progress
from designer.store.catalog import Entry, check_fingerprint, checked_reading
from designer.store.connection import Connection, batches
from designer.store.drafts import DraftWriter, draft
from designer.topology import LAYERS, Direction, Layer, Network, Plan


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
