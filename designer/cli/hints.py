"""The options that say how to read a source, for a command that reads one and for one that reads a pair."""

from __future__ import annotations

import logging
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from designer.cli.flags import flag
from designer.cli.grouping import group
from designer.cli.options import Encoding, words
from designer.errors.options import spelled_by
from designer.jobs.workspace import Workspace

if TYPE_CHECKING:
    from designer import Network
    from designer.sources import Reading

_FORMATS = (
    "csv, xlsx, edgelist, snap, konect, caida, rocketfuel, sndlib, graphml, gexf, gml, node-link, apoc, "
    "pajek, matrix-market, matpower, psse, pandapower, andes, xiidm, cgmes, ucte, geojson, ofds, shapefile, "
    "geopackage or kml"
)
_log = logging.getLogger(__name__)


@group("Reading")
class Hints:
    """How to read a source, where it does not say."""

    nodes: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A node table or a map of stations: ids, labels, coordinates, load, generation, centre.",
        ),
    ] = None
    columns: Annotated[
        str | None, Option(metavar="FROM,TO", help="The two columns or properties that hold an edge's ends.")
    ] = None
    node_columns: Annotated[
        str | None,
        Option(
            metavar="ROLES",
            help="What the node table's columns hold: id,latitude,longitude, or id=Code,x=E,y=N,load=MW.",
        ),
    ] = None
    crs: Annotated[
        str | None, Option(metavar="CODE", help="The system of projected coordinates, as in EPSG:25832.")
    ] = None
    snap: Annotated[
        float | None,
        Option(metavar="METRES", help="Join a map's line ends within this distance. [default: 10]"),
    ] = None
    format: Annotated[
        str | None, Option(metavar="NAME", help=f"The format, if it is not recognised: {_FORMATS}.")
    ] = None

    def read(self, source: str, workspace: Workspace) -> Reading:
        """Read a source and show its warnings."""
        lists = {"columns": words(self.columns), "node_columns": words(self.node_columns)}
        reading = workspace.read(source, **vars(self) | lists)
        for warning in reading.warnings:
            _log.warning("%s", warning)
        return reading

    def network(self, source: str, workspace: Workspace, layer: str) -> Network:
        """Read one layer of a pair, and log the notes. Messages name that layer's flags."""
        with spelled_by(partial(flag, layer=layer)):
            reading = self.read(source, workspace)
        for note in reading.notes:
            _log.info("%s: %s", reading.network.name, note)
        return reading.network


@group("Reading")
class PairHints:
    """How to read the cyber source and the physical source."""

    for_cyber: Hints
    for_physical: Hints
    encoding: Encoding = None

    def networks(self, cyber: str, physical: str, workspace: Workspace) -> tuple[Network, Network]:
        """Read both, and warn if they cannot be in one region."""
        from designer.topology.geography import why_apart

        one = self.for_cyber.network(cyber, workspace, "cyber")
        other = self.for_physical.network(physical, workspace, "physical")
        if warning := why_apart(one, other):
            _log.warning("%s", warning)
        return one, other
