"""Write the samples in data/ from the packages that publish them.

    pip download --no-deps simbench==1.6.3
    python scripts/extract_samples.py simbench-1.6.3-py3-none-any.whl

The wheel is only read, so SimBench and pandapower need not be installed.
"""

import argparse
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from designer.export.formats import export
from designer.sources import read_network
from designer.sources.catalogues import DATA
from designer.topology import Network, Quantities

SIMBENCH_TABLES = "simbench/networks/1-complete_data-mixed-all-0-sw"
TOPOLOGY = ("Node", "Switch", "Line", "Transformer", "Coordinates")
EXTRA_HIGH_VOLTAGE = 1  # SimBench's level for 220 and 380 kV.


def germany_grid(wheel: Path) -> Network:
    """Build `1-EHV-mixed--0-no_sw`: the top voltage level, with the buses that switches join fused."""
    with zipfile.ZipFile(wheel) as archive:
        tables = {
            table: pd.read_csv(archive.open(f"{SIMBENCH_TABLES}/{table}.csv"), sep=";", index_col="id")
            for table in (*TOPOLOGY, "Load", "PowerPlant", "RES", "LineType", "TransformerType")
        }
    nodes, switches, lines, transformers, places = map(tables.get, TOPOLOGY)
    nodes = nodes[nodes.voltLvl == EXTRA_HIGH_VOLTAGE]

    def pairs(table: pd.DataFrame, *ends: str) -> pd.DataFrame:
        return table.loc[table[list(ends)].isin(nodes.index).all(axis=1), list(ends)].set_axis([0, 1], axis=1)

    switchgear: nx.Graph[str] = nx.Graph()
    switchgear.add_edges_from(pairs(switches, "nodeA", "nodeB").itertuples(index=False))
    switchgear.add_nodes_from(nodes.index)
    bus_of: dict[str, str] = {}
    for group in nx.connected_components(switchgear):
        members = nodes[nodes.index.isin(group)]
        bus_of |= dict.fromkeys(group, members.index[members.type != "auxiliary"][0])

    buses = nodes[nodes.index.isin(bus_of.values())].join(places[["x", "y"]], on="coordID")
    branches = pd.concat([pairs(lines, "nodeA", "nodeB"), pairs(transformers, "nodeHV", "nodeLV")])
    arrays = read_network(
        branches.map(bus_of.get).set_axis(["source", "target"], axis=1),
        nodes=pd.DataFrame({"id": buses.index, "longitude": buses.x, "latitude": buses.y}),
    )
    at = pd.Series(bus_of).map(arrays.position)
    return Network(
        arrays.ids, arrays.edges, coordinates=arrays.coordinates, quantities=quantities(tables, at)
    )


def quantities(tables: dict[str, pd.DataFrame], at: pd.Series) -> Quantities:
    """Take the equipment on the nodes that have a position `at`. A renewable's capacity is its output."""

    def within(table: str, *ends: str) -> pd.DataFrame:
        rows = tables[table][tables[table][list(ends)].isin(at.index).all(axis=1)]
        return rows.assign(**{f"at{side}": rows[end].map(at) for side, end in enumerate(ends)})

    loads, plants, renewables = (within(table, "node") for table in ("Load", "PowerPlant", "RES"))
    lines = within("Line", "nodeA", "nodeB").join(tables["LineType"][["x", "iMax"]], on="type")
    transformers = within("Transformer", "nodeHV", "nodeLV").join(tables["TransformerType"], on="type")
    kilovolts = lines.nodeA.map(tables["Node"].vmR)
    lines["susceptance"] = kilovolts**2 / (lines.x * lines.length)
    lines["rating"] = 3**0.5 * kilovolts * lines.iMax / 1000
    losses = transformers.pCu / transformers.sR / 1000
    transformers["susceptance"] = transformers.sR / ((transformers.vmImp / 100) ** 2 - losses**2) ** 0.5
    branches = pd.concat([lines.assign(va0=0), transformers.assign(rating=transformers.sR)])
    units = pd.concat([plants, renewables.assign(pPP=renewables.pRES, pMin=0, pMax=renewables.pRES)])
    return Quantities(
        load=np.bincount(loads.at0, loads.pLoad, at.max() + 1).round(6),
        generation=np.bincount(units.at0, units.pMax, at.max() + 1).round(6),
        units=units[["at0", "pPP", "pMin", "pMax"]],
        branches=branches[["at0", "at1", "susceptance", "rating", "va0"]].round(3),
    )


def germany_backbone() -> Network:
    """Take SNDlib's `germany50` from TopoHub, with the cities' names as ids."""
    network = read_network("topohub:sndlib/germany50")
    return Network(network.labels, network.edges, coordinates=network.coordinates)


def main() -> None:
    """Write both samples."""
    parser = argparse.ArgumentParser(description="Write the samples in data/.")
    parser.add_argument("wheel", type=Path, help="the SimBench wheel")
    samples = {
        "germany-grid": germany_grid(parser.parse_args().wheel),
        "germany-backbone": germany_backbone(),
    }
    for name, network in samples.items():
        export(network, DATA / f"{name}.csv")
        print(name, network.summary())


if __name__ == "__main__":
    main()
