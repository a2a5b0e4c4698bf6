"""The commands `list`, `show`, `report`, `export` and `delete`, which work on what is stored."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

import designer
from designer.cli import files, output
from designer.cli.grouping import argument, switch, writes
from designer.cli.options import Built, Force, Json, Plot, StoredName
from designer.errors import InputError, listed, quoted
from designer.export.files import check_writable, replacing
from designer.jobs import guard
from designer.jobs.workspace import Workspace
from designer.report import cautions, terminal


def list_all(as_json: Json = False) -> None:
    """List the stored networks, plans and results.

    Example: designer list --json
    """
    with Workspace() as workspace:
        contents = workspace.store.contents()
    output.result(contents, as_json, terminal.contents(contents))


def show(
    name: StoredName,
    nodes: Annotated[bool, switch("For a network: list its nodes.")] = False,
    as_json: Json = False,
) -> None:
    """Show a stored network, plan or result.

    Example: designer show grid --nodes
    """
    from designer.export.tables import records
    from designer.results.stored import read_result
    from designer.topology.node_columns import LISTS

    with Workspace() as workspace:
        store = workspace.store
        facts = store.describe(name)
        if nodes:
            network = store.network(name)
            table = network.to_frames()[0].drop(columns=list(LISTS.values()), errors="ignore")
            rows = records(table.assign(degree=network.degrees))
            listing = [*terminal.facts(facts), *terminal.nodes(rows)]
            return output.result(facts | {"node_list": rows}, as_json, listing)
        if facts["kind"] == "network":
            return output.result(facts, as_json, terminal.facts(facts))
        if facts["kind"] == "plan":
            plan = store.plan(name)
            return output.result(facts | output.plan_facts(plan), as_json, terminal.plan(facts, plan))
        document = store.result(name)
    found = read_result(facts["kind"], document)
    if not isinstance(found, designer.Comparison):
        if not facts.get("traced"):
            output.remark("Its failures are not in the graph as relationships: a network of it is gone.")
        return output.result(facts | document, as_json, terminal.cascade(found))
    frontier = designer.Frontier.of(found)
    lines = terminal.frontier(frontier) if frontier.is_series else terminal.comparison(found)
    return output.result(facts | document, as_json, lines)


def report(
    name: Annotated[str, argument("NAME", "A stored comparison.")],
    page: Annotated[Path, writes("The .html file to write.", "--output", "-o")],
    plot: Plot = None,
    built: Built = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Write a stored comparison as a page, without running it again.

    Example: designer report comparison-2 --output report.html
    """
    from designer.report.study import Study

    outputs = files.OutputFiles(*files.drawings(page, plot), force=force)
    with Workspace() as workspace:
        study = Study.of(*workspace.comparison(name), built, workspace)
    if study.advised:
        output.warn(*cautions.of_plan(study.comparison, study.advised.name))
    if study.missing:
        why = f"deleted or changed since {name} was made, and so left off the map"
        output.warn(f"{why}: {listed(study.missing)}.")
    written = outputs.write(study)
    facts = {"files": written, "missing_plans": study.missing}
    output.result(facts, as_json, [terminal.line(files.wrote(*written))])


def export(
    path: Annotated[Path, writes("Its suffix chooses the format.", "--output", "-o")],
    name: Annotated[str | None, argument("NAME", "A stored network, plan or result.")] = None,
    everything: Annotated[
        bool, switch("Back up the whole workspace. `designer load FILE` restores it.", "--all")
    ] = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Write something stored to a file, or back up everything.

    Networks and plans go to .csv, .graphml or .geojson, results to .csv or .json.

    Example: designer export even --output links.csv

    Example: designer export --all --output backup.jsonl.gz
    """
    if everything == (name is not None):
        raise InputError("name one stored thing to export, or pass --all for a backup of everything.")
    check_writable(path)
    with Workspace() as workspace:
        beside = () if force or name is None else _side_files(name, workspace.store, path)
        outputs = files.OutputFiles(files.File(path, partial(_export, name), beside=beside), force=force)
        written = outputs.write(workspace.store)
    output.result({"files": written}, as_json, [terminal.line(files.wrote(*written))])


def delete(name: StoredName, as_json: Json = False) -> None:
    """Delete a stored network, plan or result.

    Example: designer delete even
    """
    with Workspace() as workspace:
        workspace.store.delete(name)
    output.result({"deleted": name}, as_json, [terminal.line(f"Deleted {quoted(name)}.")])


def _side_files(name: str, store: designer.Store, path: Path) -> tuple[Path, ...]:
    """Return the node table that an export writes beside `path`. Refuse to replace one that is not ours."""
    from designer.export.tables import SUFFIXES, is_own_node_table
    from designer.sources.tables.conventions import node_table_beside

    if path.suffix.lower() not in SUFFIXES or store.describe(name)["kind"] != "network":
        return ()
    side = node_table_beside(path)
    if side.is_file() and not is_own_node_table(store.network(name), path):
        why = f"its nodes would replace {side}, which is not as an earlier export left it"
        raise guard.refusal(path, why)
    return (side,)


def _export(name: str | None, store: designer.Store, path: Path) -> Sequence[Path]:
    from designer.export.formats import export
    from designer.export.tables import write_table
    from designer.results.stored import read_result

    if name is None:
        store.backup(path)
        return [path]
    kind = store.describe(name)["kind"]
    if kind in ("network", "plan"):
        return export(store.network(name) if kind == "network" else store.plan(name), path)
    document = store.result(name)
    if path.suffix.lower() == ".csv":
        found = read_result(kind, document)
        write_table(found.table if isinstance(found, designer.Comparison) else found.table_with_ids, path)
    elif path.suffix.lower() == ".json":
        with replacing(path) as scratch:
            scratch.write_text(json.dumps(document, indent=2))
    else:
        raise InputError(f"cannot write {path}: a {kind} goes to a .csv or a .json file.")
    return [path]
