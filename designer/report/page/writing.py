"""Write the page by filling the templates in `assets/`."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from designer.errors import InputError, counted
from designer.export.files import check_writable, replacing
from designer.report import build_text, risk_tables, tables, text
from designer.report.figures.curves import legend_keys, page_charts
from designer.report.figures.frontier import frontier_figure
from designer.report.figures.placement import CREDIT
from designer.report.figures.style import FATES, LOADINGS, Look, inline_svg
from designer.report.page import commands
from designer.report.page.columns import page_ranking
from designer.report.page.maps import map_data
from designer.report.page.replay import Replay
from designer.report.page.verdict import named, verdict
from designer.report.study import Study
from designer.results import Comparison
from designer.results.critical import CriticalNode
from designer.results.provenance import NetworkOrigin, PlanOrigin
from designer.robustness.criticality import single_failures
from designer.runtime import progress
from designer.runtime.threads import thread_count
from designer.topology import LAYERS, Layer, Plan

_MOST_NODES_TO_RANK = 30_000  # Where failures do not stay local, the time grows with the square.
_MOST_NODES_IF_SLOW = 6_000


def write_report(
    comparison: Comparison,
    path: str | os.PathLike[str],
    plans: Sequence[Plan] = (),
    *,
    built: Plan | None = None,
) -> None:
    """Write a comparison as one self-contained HTML page. The comparison is not run again.

    Args:
        comparison: The result of `compare`, or a stored one.
        path: The file to write, ending in `.html`.
        plans: The plans that were compared, which the map and the critical nodes need. They are recognised
            by their fingerprints, and the page names any that is missing.
        built: The plan from which the build list starts; by default the one of `plans` that the best kept.
    """
    write_page(Study(comparison, plans, built), Path(path))


def check_page_path(path: Path) -> None:
    """Refuse a path that no page can be written to, before the long job that would fill it."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {path}: a report goes to an .html file.")
    check_writable(path)


def write_page(study: Study, path: Path) -> None:
    """Write the page of a study."""
    check_page_path(path)
    comparison, replay, worst = study.predicted, Replay.of(study), Replay.of_worst(study)
    built = [f"--built={study.built.name}"] if study.built else []
    with progress.task("Drawing the report"):
        page = _templates().get_template("page.html")
        html = page.render(
            study=study,
            comparison=comparison,
            basis=comparison.basis,
            about=text.wording_of(comparison),
            verdict=verdict(comparison),
            metrics=text.metrics_of(comparison),
            ranking=page_ranking(comparison),
            charts=page_charts(comparison),
            legend=legend_keys(comparison),
            replay=replay,
            worst=worst,
            frontier_chart=_frontier_chart(study),
            map=map_data(study, replay, worst) if study.plans else None,
            critical=_critical_nodes(study),
            networks={layer: _networks(comparison, layer) for layer in LAYERS},
            rerun=commands.rerun(comparison, path.name, built),
            rerun_in_python=commands.rerun_in_python(comparison, path.name),
            redraw=commands.redraw(comparison, path.name, built),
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
    environment.globals.update(text=text, tables=tables, settings=_settings, look=Look.of_rank)
    environment.globals.update(
        risk_tables=risk_tables, counted=counted, FATES=FATES, LAYERS=LAYERS, vars=vars
    )
    environment.globals.update(build_text=build_text, named=named, CREDIT=CREDIT, LOADINGS=LOADINGS)
    environment.filters["thousands"] = "{:,}".format
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment


def _frontier_chart(study: Study) -> str | None:
    """Return an SVG chart of robustness against cost, or None if all plans cost the same."""
    frontier = study.frontier
    if len({point.whole_price for point in (*frontier.plans, *frontier.strategies)}) < 2:
        return None
    return inline_svg(frontier_figure(frontier), "frontier")


def _critical_nodes(study: Study) -> dict[Layer, list[CriticalNode]] | None:
    """Return by layer the nodes whose failure also costs other nodes or load, in the best available plan."""
    most = _MOST_NODES_IF_SLOW if study.spec.kind.is_slow else _MOST_NODES_TO_RANK
    if not study.plans or study.plans[0].size > most:
        return None
    nodes = CriticalNode.rows(single_failures(study.spec(study.plans[0]), "both", thread_count(None)))
    harmful = [node for node in nodes if (node.lost_mw or 0) > 0 or node.cyber_lost + node.physical_lost > 1]
    return {layer: [node for node in harmful if node.layer == layer] for layer in LAYERS}


def _networks(comparison: Comparison, layer: Layer) -> list[NetworkOrigin]:
    used = [plan.networks[layer] for plan in comparison.provenance.plans]
    return list({(each.fingerprint, each.quantities_fingerprint): each for each in used}.values())


def _settings(plan: PlanOrigin) -> str:
    given = {**plan.parameters, **({} if plan.seed is None else {"seed": plan.seed})}
    return ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in given.items())
