"""The results of cascades and comparisons. Each is a JSON document, with a relationship to each plan."""

import json
from collections.abc import Mapping
from typing import Any

from designer.results import Comparison
from designer.results.codec import damaged
from designer.results.stored import ResultKind, read_result
from designer.store import catalog, cleanup
from designer.store.catalog import Entry, checked_reading
from designer.store.connection import Connection, RunQuery
from designer.store.drafts import new_key

_MOST_EVENTS = 10_000  # The risks of one plan that become relationships. All are written in one transaction.


def save(connection: Connection, kind: ResultKind, document: Mapping[str, object], name: str | None) -> str:
    """Store a result under `name`, or else under the next free number, and return the name."""
    key, text = new_key(), json.dumps(document, allow_nan=False)
    about = plan_metrics(kind, document)

    def work(run: RunQuery) -> str:
        chosen = name or _next_name(run, kind)
        cleanup.entry_to_replace(run, chosen, kind, replace=False)
        run("result/create", key=key, name=chosen, kind=kind, document=text, subjects=about)
        return chosen

    return connection.transact(work, lock=True)


def read(connection: Connection, entry: Entry) -> dict[str, Any]:
    """Return a result's JSON document."""
    with checked_reading(connection, entry):
        document: dict[str, Any] = json.loads(connection.read("result/read", key=entry.key)[0]["document"])
    return document


def _next_name(run: RunQuery, kind: ResultKind) -> str:
    while True:
        number = run("result/next_number")[0]["number"]
        if not catalog.find(run, name := f"{kind}-{number}"):
            return name


def plan_metrics(kind: ResultKind, document: Mapping[str, object]) -> list[dict[str, object]]:
    """Return the main metrics of each plan in a result. Users query them on CPS_ABOUT and CPS_RISK."""
    result = read_result(kind, document)
    if result.provenance is None:
        raise damaged("provenance", "is missing")
    model = {"model": result.provenance.options.model}
    if isinstance(result, Comparison):
        metrics = [
            {
                "robustness": plan.robustness.value,
                "p_c": plan.p_c.value if plan.p_c else None,
                "served": plan.served.value if plan.served else None,
                "served_mw": plan.served_mw,
                "unserved_mwh": plan.unserved_mwh.value if plan.unserved_mwh else None,
                "ideal_mwh": plan.ideal_mwh.value if plan.ideal_mwh else None,
                **{key: each.value for key, each in plan.other_metrics.items()},
            }
            for plan in result.ranking
        ]
        events = [[vars(event) | model for event in plan.events[:_MOST_EVENTS]] for plan in result.ranking]
    else:
        survivors = {f"{layer}_survivors": len(ids) for layer, ids in result.survivors.items()}
        stages = len(result.timeline or result.stages)
        metrics = [{"stages": stages, **survivors, "served": result.served, "served_mw": result.served_mw}]
        metrics[0]["event_mwh"], events = result.unserved_mwh, [[]]
    return [
        {"name": plan.name, "fingerprint": plan.fingerprint, "metrics": values | model, "events": risks}
        for plan, values, risks in zip(result.provenance.plans, metrics, events, strict=True)
    ]
