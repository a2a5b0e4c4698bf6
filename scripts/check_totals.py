"""Hold the total load and generation of power cases against each format's own library.

    pip install matpowercaseframes pandapower pypowsybl pypsa
    python scripts/check_totals.py case118.m case.raw net.json pypsa-folder

The libraries run what a file names, so give this only files that you trust.
"""

import math
import sys
from pathlib import Path

from designer import read_network

Totals = tuple[float, float]


def matpower(path: Path) -> Totals:
    """Add up the matrices, as MATPOWER CaseFrames reads them."""
    from matpowercaseframes import CaseFrames

    case = CaseFrames(str(path))
    buses = case.bus[case.bus.BUS_TYPE != 4]
    units = case.gen[(case.gen.GEN_STATUS > 0) & case.gen.GEN_BUS.isin(buses.BUS_I)]
    return buses.PD.sum(), units.PMAX.clip(lower=0).sum()


def raw(path: Path) -> Totals:
    """Add up what PowSyBl finds connected."""
    import pypowsybl

    network = pypowsybl.network.load(path)
    loads, units = network.get_loads(), network.get_generators()
    return loads.p0[loads.connected].sum(), units.max_p[units.connected].sum()


def pandapower(path: Path) -> Totals:
    """Take the load from the results of a DC flow."""
    import pandapower as pp

    net = pp.from_json(str(path), convert=True)
    pp.rundcpp(net)
    load = sum(net[f"res_{table}"].p_mw.sum() for table in ("load", "motor", "storage", "asymmetric_load"))
    load += sum(net[table].query("in_service").ps_mw.sum() for table in ("ward", "xward"))
    generation = 0.0
    for units in (net[table].query("in_service") for table in ("ext_grid", "gen", "sgen")):
        usual = units.p_mw * units.scaling if "p_mw" in units else math.inf
        generation += units.reindex(columns=["max_p_mw"]).max_p_mw.fillna(usual).clip(lower=0).sum()
    return load, generation


def pypsa(path: Path) -> Totals:
    """Take the snapshot of the highest load."""
    from pypsa import Network

    net = Network(path)
    loads = (net.get_switchable_as_dense("Load", "p_set") * net.loads.active).sum(axis=1)
    shares = net.get_switchable_as_dense("Generator", "p_max_pu").loc[loads.idxmax()]
    return loads.max(), (shares * net.generators.p_nom * net.generators.active).sum()


def agrees(path: Path) -> bool:
    """Print both pairs of totals, in MW."""
    found = read_network(path).quantities
    ours = found.load.sum(), found.generation.sum()
    theirs = {".m": matpower, ".raw": raw, ".json": pandapower}.get(path.suffix, pypsa)(path)
    is_same = all(map(math.isclose, ours, theirs))
    print(path.name, *(f"{each:,.3f}" for each in (*ours, *theirs)), "agree" if is_same else "DIFFER")
    return is_same


if __name__ == "__main__":
    sys.exit(not all([agrees(Path(name)) for name in sys.argv[1:]]))  # noqa: C419 (Every file is to be tried.)
