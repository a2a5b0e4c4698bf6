"""Filling the templates of `assets/`."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from designer.errors import InputError, counted
from designer.export.files import check_writable, replacing
from designer.model import LAYERS, Plan
from designer.report import text
from designer.report.figures.curves import page_charts
from designer.report.figures.style import FATES, Look
from designer.report.page import commands
from designer.report.page.replay import Replay, map_data
from designer.report.page.verdict import decimals, verdict
from designer.report.study import Study
from designer.report.text import Document
from designer.robustness import Comparison, critical
from designer.runtime import progress

_MOST_NODES_TO_RANK = 30_000  # One cascade for each node: the time grows with the square.


def write_report(comparison: Comparison, path: str | os.PathLike[str], plans: Sequence[Plan] = ()) -> None:
    """Write a comparison as one self-contained HTML page. No trial is run again.

    Args:
        comparison: The result of `compare`, or a stored one.
        path: The file to write, ending in `.html`.
        plans: The plans that were compared, which the map and the critical nodes need. They are recognised
            by their fingerprints, and the page names any that is missing.
    """
    write_page(Study.of(comparison.to_dict(), plans), Path(path))


def check_page_path(path: Path) -> None:
    """Refuse a path that no page can be written to, before the long job that would fill it."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {path}: a report goes to an .html file.")
    check_writable(path)


def write_page(study: Study, path: Path) -> None:
    """Write the page of a study."""
    check_page_path(path)
    document, replay = study.document, Replay.of(study)
    with progress.task("Drawing the report"):
        page = _templates().get_template("page.html")
        html = page.render(
            study=study,
            verdict=verdict(document),
            charts=page_charts(study.ranking),
            replay=replay,
            map=map_data(study, replay) if study.plans else None,
            critical=_critical_nodes(study),
            networks=_networks(document),
            rerun=commands.rerun(document, path.name),
            rerun_in_python=commands.rerun_in_python(document, path.name),
            redraw=commands.redraw(document, path.name),
        )
    with replacing(path) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="backslashreplace")


def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("designer.report.page", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(text=text, decimals=decimals, settings=_settings, look=Look.of_rank)
    environment.globals.update(counted=counted, FATES=FATES, LAYERS=LAYERS)
    environment.filters["thousands"] = "{:,}".format
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment


def _critical_nodes(study: Study) -> Document | None:
    """List by layer the nodes that take others with them, under the best plan at hand, if time allows."""
    if not study.plans:
        return None
    plan = study.plans[0]
    if plan.size > _MOST_NODES_TO_RANK:
        return {"plan": plan, "worst": None}
    nodes = critical(plan)
    spreading = nodes[nodes["cyber_lost"] + nodes["physical_lost"] > 1]
    worst = {layer: spreading[spreading["layer"] == layer].to_dict("records") for layer in LAYERS}
    return {"plan": plan, "worst": worst}


def _networks(comparison: Document) -> list[Document]:
    used = {
        (layer, plan[layer]["fingerprint"]): {"layer": layer, **plan[layer]}
        for layer in LAYERS
        for plan in comparison["provenance"]["plans"]
    }
    return list(used.values())


def _settings(plan: Document) -> str:
    seed = {} if plan["seed"] is None else {"seed": plan["seed"]}
    given = plan["parameters"] | seed
    return ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in given.items())
