"""Networks that come with the installation: our samples, and those of the TopoHub package."""

import json
from importlib.resources import files
from pathlib import Path

import numpy as np

from designer.errors import InputError, quoted, suggestion, unknown_choice
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.locating import why_planar

_IN_A_WHEEL = Path(__file__).with_name("data")
DATA = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else Path(__file__).parents[2] / "data"


def sample_path(name: str) -> Path:
    """Find the edge table of a sample. Its node table lies beside it."""
    samples = {path.stem: path for path in sorted(DATA.glob("*.csv")) if "." not in path.stem}
    if name not in samples:
        raise unknown_choice("sample", name, samples)
    return samples[name]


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
