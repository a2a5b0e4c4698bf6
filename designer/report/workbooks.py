"""Metrics in a workbook; and a build list as a table, a workbook or a map layer."""

from collections.abc import Sequence
from pathlib import Path

from designer.errors import InputError
from designer.export.files import check_writable
from designer.export.geojson import write_links
from designer.export.tables import records, write_table
from designer.export.workbook import write_workbook
from designer.formatting import printable
from designer.report.build_text import notes, summary
from designer.report.text import description_of
from designer.results.build_list import BuildList
from designer.results.metrics import SHARE, Metric

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".geojson")
_PRICE_FORMATS = {f"{kind}kilometres": "#,##0.0" for kind in ("", "whole_", "feeder_")} | {"cost": "#,##0.00"}
_ENDINGS = ("", "_low", "_high", "_so_far")  # Of the columns that hold one quantity.


def formats_and_notes(metrics: Sequence[Metric]) -> tuple[dict[str, str], list[str]]:
    """Return the number format of each column that holds a metric or a price, and a note on each metric."""
    formats = _PRICE_FORMATS | {each.key: "0.0000" if SHARE in each.unit else "#,##0.0" for each in metrics}
    meanings = [f"{m.key.replace('_', ' ')} ({m.unit}; {m.direction}): {m.meaning}" for m in metrics]
    return {key + ending: style for key, style in formats.items() for ending in _ENDINGS}, meanings


def check_build_path(path: Path) -> None:
    """Refuse a path that no build list can be written to."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: a build list goes to a .csv, .tsv, .xlsx or .geojson file.")
    check_writable(path)


def write_build_list(found: BuildList, path: Path) -> None:
    """Write a build list in the format that the suffix of `path` names."""
    table = found.table
    if path.suffix.lower() == ".geojson":
        write_links(found.plan, records(table), path)
    elif path.suffix.lower() == ".xlsx":
        add, remove = (table[table["action"] == each].drop(columns="action") for each in ("add", "remove"))
        sheets = {"Add": add.dropna(axis=1, how="all") if len(add) else add}
        if len(remove):
            sheets["Remove"] = remove.dropna(axis=1, how="all")
        formats, meanings = formats_and_notes([m for m in found.metrics if f"{m.key}_so_far" in table])
        about = [summary(found), *notes(found), *meanings, description_of(found.model, found.attacks).caveat]
        write_workbook(sheets, formats, list(map(printable, about)), path)
    else:
        write_table(table, path)
