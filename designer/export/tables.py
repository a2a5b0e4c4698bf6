"""Tables out: as CSV that a spreadsheet opens safely, and as JSON values."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from designer.errors import InputError
from designer.export.files import replacing
from designer.runtime import inputs
from designer.sources import read_source
from designer.sources.tables.conventions import AUTONOMOUS, FIBRE, as_written, node_table_beside, protect
from designer.topology import LAYERS, Network, Plan
from designer.topology.ids import JOINT

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".tsv")

_UNWRITABLE = re.compile("[\0\ud800-\udfff]")
_NEEDS_QUOTES = re.compile(r"""^[#%]|['";|\t\r\n]""")  # Bare, these could pass for a comment or a dialect.


def write_table(frame: pd.DataFrame, path: Path) -> None:
    """Write a table as UTF-8 CSV, with tabs if the suffix is `.tsv`. No text in it can run as a formula."""
    with replacing(path) as scratch:
        _write(frame, scratch)


def write_csv(value: Network | Plan, path: Path) -> list[Path]:
    """Write a plan's links table, or a network's edge table and node table."""
    if isinstance(value, Plan):
        write_table(_links(value), path)
        return [path]
    nodes, edges = value.to_frames()
    nodes[["longitude", "latitude"]] = as_written(value.coordinates)
    with replacing(path) as edge_file, replacing(node_table_beside(path)) as node_file:
        _write(nodes, node_file)  # First, so that a node table newer than its edges has been edited.
        _write(edges, edge_file)
    return [path, node_table_beside(path)]


def is_own_node_table(network: Network, path: Path) -> bool:
    """Tell whether exporting a network to `path` loses nothing of the user's in the node table beside it.

    That is so if the table would not change, or if it and `path` are to the byte a pair that we write.
    """
    side = node_table_beside(path)
    with TemporaryDirectory() as folder, inputs.watched_by(None), suppress(InputError, OSError):
        trial = Path(folder, path.name)
        if write_csv(network, trial)[1].read_bytes() == side.read_bytes():
            return True
        if side.stat().st_mtime_ns <= path.stat().st_mtime_ns:
            pairs = zip(write_csv(read_source(path).network, trial), (path, side), strict=True)
            return all(ours.read_bytes() == found.read_bytes() for ours, found in pairs)
    return False


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Return a table's rows as JSON values."""
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [{str(column): in_json(cell) for column, cell in row.items()} for row in rows]


def in_json(cell: object) -> Any:
    """Spell as text the numbers that JSON lacks, such as that for no limit."""
    if isinstance(cell, dict):
        return {name: in_json(each) for name, each in cell.items()}
    if isinstance(cell, list | tuple):
        return list(map(in_json, cell))
    return str(cell) if isinstance(cell, float) and not math.isfinite(cell) else cell


def check_text(texts: Iterable[str]) -> None:
    """Refuse text that no file can hold."""
    if unwritable := next(filter(_UNWRITABLE.search, texts), None):
        raise InputError(f"{unwritable!a} holds a character that a text file cannot. Rename it.")


def _links(plan: Plan) -> pd.DataFrame:
    import pandas as pd

    marks = [
        {"cyber": "", "physical": "", layer: node, "direction": AUTONOMOUS}
        for layer in LAYERS
        for node in plan.network(layer).ids_at(plan.autonomous[layer])
    ]
    for ends, lines in plan.lines_along("cyber").items():
        fibre = JOINT.join(plan.cyber.ids[end] for end in ends)
        marks += [{"cyber": fibre, "physical": "", "direction": FIBRE, "along": line} for line in lines]
    return pd.concat([plan.to_frame(), pd.DataFrame(marks)]) if marks else plan.to_frame()


def _write(frame: pd.DataFrame, path: Path) -> None:
    """Quote only where CSV must, unless a cell could mislead a reader: then quote all the text."""
    values = frame.astype(object).where(frame.notna(), None)
    columns = [[str(name), *column.tolist()] for name, column in values.items()]
    texts = {cell for column in columns for cell in column if isinstance(cell, str)}
    check_text(texts)
    changed = {text: cell for text in texts if (cell := protect(text)) != text}
    if changed:
        columns = [[changed.get(c, c) if isinstance(c, str) else c for c in column] for column in columns]
    quote_all = changed or any(map(_NEEDS_QUOTES.search, texts))
    quoting: Any = csv.QUOTE_NONNUMERIC if quote_all else csv.QUOTE_MINIMAL
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n")
        writer.writerows(zip(*columns, strict=True))
