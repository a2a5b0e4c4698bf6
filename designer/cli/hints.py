"""The options that say how to read a source, for a command that reads one and for one that reads a pair."""

from __future__ import annotations

import logging
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from designer.cli.flags import flag
from designer.cli.grouping import group, takes
from designer.cli.options import Encoding, words
from designer.errors.options import spelled_by
from designer.jobs.workspace import Workspace

if TYPE_CHECKING:
    from designer import Network
    from designer.sources import Reading

_FORMATS = (
    "csv, xlsx, edgelist, snap, konect, caida, rocketfuel, sndlib, graphml, gexf, gml, node-link, apoc, "
    "pajek, matrix-market, matpower, psse, pandapower, netcdf, andes, xiidm, cgmes, ucte, geojson, ofds, "
    "shapefile, geopackage or kml"
)
_NODES_HELP = "A node table or a map of stations: ids, coordinates, load, generation, centre, battery_hours."
_ROLES_HELP = "What the node table's columns hold: id,latitude,longitude, or id=Code,x=E,y=N,load=MW."
_log = logging.getLogger(__name__)


@group("Reading")
class Hints:
    """How to read a source, where it does not say."""

    nodes: Annotated[Path | None, takes("FILE", _NODES_HELP)] = None
    columns: Annotated[
        str | None, takes("FROM,TO", "The two columns or properties that hold an edge's ends.")
    ] = None
    node_columns: Annotated[str | None, takes("ROLES", _ROLES_HELP)] = None
    crs: Annotated[str | None, takes("CODE", "The system of projected coordinates, as in EPSG:25832.")] = None
    snap: Annotated[
        float | None, takes("METRES", "Join a map's line ends within this distance. [default: 10]")
    ] = None
    format: Annotated[str | None, takes("NAME", f"The format, if it is not recognised: {_FORMATS}.")] = None

    def read(self, source: str, workspace: Workspace) -> Reading:
        """Return what is read from a source, and show its warnings."""
        lists = {"columns": words(self.columns), "node_columns": words(self.node_columns)}
        reading = workspace.read(source, **vars(self) | lists)
        for warning in reading.warnings:
            _log.warning("%s", warning)
        return reading


@group("Reading")
class PairHints:
    """How to read the cyber source and the physical source."""

    for_cyber: Hints
    for_physical: Hints
    encoding: Encoding = None

    def network(self, layer: str, source: str, workspace: Workspace) -> Network:
        """Return the network of one layer, and log the notes on it. Messages name that layer's flags."""
        hints = self.for_cyber if layer == "cyber" else self.for_physical
        with spelled_by(partial(flag, layer=layer)):
            reading = hints.read(source, workspace)
        for note in reading.notes:
            _log.info("%s: %s", reading.network.name, note)
        return reading.network

    def networks(self, cyber: str, physical: str, workspace: Workspace) -> tuple[Network, Network]:
        """Return the cyber and the physical network. Warn if they cannot be in one region."""
        from designer.topology.geography import why_apart

        one = self.network("cyber", cyber, workspace)
        other = self.network("physical", physical, workspace)
        if warning := why_apart(one, other):
            _log.warning("%s", warning)
        return one, other
