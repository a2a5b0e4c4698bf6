"""The formats in which a network or a plan can be written."""

from pathlib import Path

from designer.errors import InputError
from designer.export.geojson import write_geojson
from designer.export.graphml import write_graphml
from designer.export.tables import write_csv
from designer.topology import Network, Plan

_WRITERS = {".csv": write_csv, ".tsv": write_csv, ".graphml": write_graphml, ".geojson": write_geojson}


def export(value: Network | Plan, path: str | Path) -> list[Path]:
    """Write a network or a plan in the format that the suffix names, and list the files written.

    A network as `x.csv` is two files: its edges, and its nodes in `x.nodes.csv`, where the reader looks.
    """
    path = Path(path)
    if path.suffix.lower() not in _WRITERS:
        suffixes = ", ".join(_WRITERS)
        raise InputError(f"cannot tell which format {path} should have. End it with one of {suffixes}.")
    return _WRITERS[path.suffix.lower()](value, path)
