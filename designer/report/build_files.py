"""A build list as a table, a workbook or a map layer."""

from pathlib import Path

from designer.errors import InputError
from designer.export.files import check_writable
from designer.export.geojson import write_links
from designer.export.tables import records, write_table
from designer.export.workbook import write_workbook
from designer.report.build_text import notes, summary
from designer.report.text import caveat, printable
from designer.results.build_list import BuildList

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".geojson")
_NUMBERS = {
    "served_mw": "#,##0.0",
    "kilometres": "#,##0.0",
    "cost": "#,##0.00",
    "robustness": "0.0000",
    "score": "0.0000",
}


def check_build_path(path: Path) -> None:
    """Refuse a path that no build list can be written to."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: a build list goes to a .csv, .tsv, .xlsx or .geojson file.")
    check_writable(path)


def write_build_list(found: BuildList, path: Path) -> None:
    """Write the format that the suffix names."""
    table = found.table
    if path.suffix.lower() == ".geojson":
        write_links(found.plan, records(table), path)
    elif path.suffix.lower() == ".xlsx":
        sheets = {
            action.capitalize(): rows.drop(columns="action").dropna(axis=1, how="all") if len(rows) else rows
            for action in ("add", "remove")
            for rows in [table[table["action"] == action]]
            if len(rows) or action == "add"
        }
        formats = _NUMBERS | {f"{column}_so_far": style for column, style in _NUMBERS.items()}
        write_workbook(
            sheets, formats, list(map(printable, [summary(found), *notes(found), caveat(found.basis)])), path
        )
    else:
        write_table(table, path)
