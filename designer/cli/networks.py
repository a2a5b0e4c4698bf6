"""The commands `inspect` and `load`."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from designer.cli import files, output
from designer.cli.grouping import switch, takes, writes
from designer.cli.hints import Hints
from designer.cli.options import Encoding, Force, Json, Replace, Source
from designer.errors import InputError, listed, quoted
from designer.jobs.workspace import Workspace, storing
from designer.report import terminal

if TYPE_CHECKING:
    from rich.console import RenderableType

    from designer.sources import Reading


def inspect(
    source: Source,
    flows: Annotated[bool, switch("Also list a power case's DC flows, ratings and dispatch.")] = False,
    *,
    hints: Hints,
    encoding: Encoding = None,
    csv: Annotated[Path | None, writes("Write all flows to a .csv or .xlsx file.")] = None,
    dispatch: Annotated[Path | None, writes("Write the output of all units to a .csv or .xlsx file.")] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Read a network and say what is in it. Stores nothing.

    Example: designer inspect lines.csv --nodes buses.csv

    Example: designer inspect grid.json --flows --csv flows.csv
    """
    tables = files.table(csv, attrgetter("flows")), files.table(dispatch, attrgetter("dispatch"))
    outputs = files.OutputFiles["BaseFlows"](*tables, force=force)
    with Workspace(encoding) as workspace:
        reading = hints.read(source, workspace)
    if not (flows or csv or dispatch):
        _print(reading, reading.network.name, as_json)
        return
    from designer.export.tables import records
    from designer.results.base_flows import BaseFlows

    found = BaseFlows.of(reading.network)
    outputs.write_and_remark(found)
    keys = {
        "flows": records(found.flows[["from", "to", "mw", "rating_mw"]]),
        "dispatch": records(found.dispatch),
    }
    reading = dataclasses.replace(reading, notes=reading.notes + found.changes)
    _print(reading, reading.network.name, as_json, keys, terminal.flows(found))


def load(
    source: Source,
    name: Annotated[str | None, takes("NAME", "The name to store it under. A backup needs none.")] = None,
    replace: Replace = False,
    *,
    hints: Hints,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Read a network and store it in Neo4j, or restore a backup.

    Example: designer load sample:germany-grid --name grid

    Example: designer load backup.jsonl.gz
    """
    from designer.sources import is_backup

    if is_backup(Path(source)):
        if name is not None or replace or encoding or hints != Hints():
            raise InputError(f"{source} is a backup of a whole workspace, so `load` takes no other option.")
        _restore(Path(source), as_json)
        return
    if name is None:
        raise InputError(f"give --name NAME to store {quoted(source)} under. Only a backup needs no name.")
    with storing(), Workspace(encoding) as workspace:
        reading = hints.read(source, workspace)
        workspace.save_network(reading.network.renamed(name), replace)
    _print(reading, name, as_json)


def _restore(path: Path, as_json: bool) -> None:
    with Workspace() as workspace:
        names = workspace.store.restore(path)
    sentence = f"Restored {listed(names)}." if names else "All that the backup holds is stored already."
    output.result({"restored": names}, as_json, [terminal.line(sentence)])


def _print(
    reading: Reading,
    name: str,
    as_json: bool,
    keys: Mapping[str, object] = {},
    lines: Iterable[RenderableType] = (),
) -> None:
    facts = {"name": name, "format": reading.format, **reading.network.summary()}
    document = {**facts, "notes": reading.notes, "warnings": reading.warnings, **keys}
    output.result(document, as_json, chain(terminal.facts(facts), map(terminal.line, reading.notes), lines))
