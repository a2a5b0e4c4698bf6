"""The results of cascades and comparisons: a JSON document each, tied to the plans that it is about."""

import json
from collections.abc import Sequence
from typing import Any, Literal

from designer.store import catalog
from designer.store.catalog import Entry
from designer.store.connection import Connection, Run
from designer.store.drafts import new_key
from designer.store.integrity import checked_reading

ResultKind = Literal["cascade", "comparison"]
Document = dict[str, Any]


def save(connection: Connection, kind: ResultKind, document: Document, name: str | None) -> str:
    """Store a result under `name`, or else under the next free number, and return the name."""
    key, text = new_key(), json.dumps(document, allow_nan=False)
    about = subjects(kind, document)

    def work(run: Run) -> str:
        run("catalog/lock")
        chosen = name or _next_name(run, kind)
        catalog.displaced(run, chosen, kind, replace=False)
        run("result/create", key=key, name=chosen, kind=kind, document=text, subjects=about)
        return chosen

    return connection.transact(work)


def read(connection: Connection, entry: Entry) -> Document:
    """Read a result's document."""
    with checked_reading(connection, entry):
        document: Document = json.loads(connection.read("result/read", key=entry.key)[0]["document"])
    return document


def _next_name(run: Run, kind: ResultKind) -> str:
    while True:
        number = run("result/next_number")[0]["number"]
        if not catalog.find(run, name := f"{kind}-{number}"):
            return name


def subjects(kind: ResultKind, document: Document) -> Sequence[dict[str, Any]]:
    """Pick the headline figures of each plan, which go on relationships where a query can reach them."""
    if kind == "cascade":
        figures = [
            {"stages": len(document["stages"])}
            | {f"{layer}_survivors": len(ids) for layer, ids in document["survivors"].items()}
        ]
    else:
        figures = [{"robustness": plan["robustness"], "p_c": plan["p_c"]} for plan in document["plans"]]
    plans = document["provenance"]["plans"]
    return [
        {"name": plan["name"], "fingerprint": plan["fingerprint"], "figures": own}
        for plan, own in zip(plans, figures, strict=True)
    ]
