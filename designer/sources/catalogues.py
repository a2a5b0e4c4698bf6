"""What comes with the installation: our sample networks and tables, and the networks of TopoHub."""

import json
import os
from importlib.resources import files
from pathlib import Path

import numpy as np

from designer.errors import InputError, quoted, suggestion, unknown_choice
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.locating import why_planar

_IN_A_WHEEL = Path(__file__).with_name("data")
DATA = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else Path(__file__).parents[2] / "data"

_NETWORKS = {  # The file of each, and its node table.
    "germany-backbone": ("germany-backbone.csv", "germany-backbone.nodes.csv"),
    "germany-grid": ("germany-grid.csv", "germany-grid.nodes.csv"),
    "utility-fibre": ("utility/fibre.csv", "utility/routers.csv"),
    "utility-grid": ("utility/grid.m", "utility/buses.csv"),
}
_TABLES = [f"utility-{name}" for name in ("links", "along", "events", "storms", "options", "quotes")]


def sample_network(name: str, diagnostics: Diagnostics) -> list[Path]:
    """Return the file of a sample network and that of its node table."""
    if name not in _NETWORKS:
        raise unknown_choice("sample network", name, _NETWORKS)
    if name.startswith("utility-"):
        real = "This utility's grid is the published test system RTS-GMLC, by DOE/NREL/Alliance"
        diagnostics.note(f"{real}; its routers, fibres, batteries, links, events and prices are made up.")
    return [DATA / file for file in _NETWORKS[name]]


def table_file(path: Path) -> Path:
    """Return the file of a sample table such as `sample:utility-links`, or any other path as it is."""
    if not str(path).startswith("sample:") or os.path.exists(path):  # noqa: PTH110 (Path.exists can raise.)
        return path
    if (name := str(path).removeprefix("sample:")) not in _TABLES:
        raise unknown_choice("sample table", name, _TABLES)
    return DATA / "utility" / f"{name.removeprefix('utility-')}.csv"


def read_topohub(key: str, diagnostics: Diagnostics) -> Draft:
    """Read a topology such as `sndlib/germany50`. Ids are TopoHub's own, and its names become labels."""
    root = Path(str(files("topohub") / "data"))
    paths = {path.relative_to(root).with_suffix("").as_posix(): path for path in root.rglob("*.json")}
    if key not in paths:
        hint = suggestion(key, paths) or " A key looks like sndlib/germany50 or topozoo/Abilene."
        raise InputError(f"no topology {quoted(key)} in TopoHub.{hint}")
    topology = json.loads(paths[key].read_bytes())
    nodes = topology["nodes"]
    positions = {node["id"]: position for position, node in enumerate(nodes)}
    ends = np.array([(positions[edge["source"]], positions[edge["target"]]) for edge in topology["edges"]])
    places = np.array([node.get("pos", (np.nan, np.nan)) for node in nodes], dtype=np.float64)
    planar = key.startswith("gabriel/") or (key.startswith("sndlib/") and why_planar(places))
    if planar:
        diagnostics.warn("Left out the coordinates: they are planar, not degrees.")
    labels = [str(node.get("name") or "") for node in nodes]
    return Draft(list(map(str, positions)), ends.reshape(-1, 2), labels, None if planar else places)
