"""Networks and plans as files that load back identical, and tables of results as CSV."""

from pathlib import Path

from designer.errors import InputError
from designer.export.geojson import write_geojson
from designer.export.graphml import write_graphml
from designer.export.tables import write_csv, write_table
from designer.model import Network, Plan

__all__ = ["export", "write_table"]

_WRITERS = {".csv": write_csv, ".tsv": write_csv, ".graphml": write_graphml, ".geojson": write_geojson}


def export(value: Network | Plan, path: str | Path) -> list[Path]:
    """Write a network or a plan in the format that the suffix names, and list the files written.

    A network as `x.csv` is two files: its edges, and its nodes in `x.nodes.csv`, where the reader looks.
    """
    path = Path(path)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"cannot tell which format {path} should have. End it with one of {', '.join(_WRITERS)}."
        )
    return _WRITERS[path.suffix.lower()](value, path)
