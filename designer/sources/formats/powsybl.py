"""CGMES, UCTE and XIIDM, through pypowsybl, which is an extra: its buses, and what is connected to them."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from designer.errors import InputError, counted, listed, quoted
from designer.sources.attributes import as_text
from designer.sources.case_builder import PowerCase
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.powsybl_equipment import PowsyblEquipment
from designer.sources.formats.xml_parser import Attributes, XmlParser

_DC_DETAIL = ("DC_LINE", "DC_SWITCH", "LINE_COMMUTATED_CONVERTER", "VOLTAGE_SOURCE_CONVERTER")
_DECLARATION = re.compile(r"\A\s*(?:<\?xml[^>]*>)?")
_CIM100, _CIM16 = "http://iec.ch/TC57/CIM100#", "http://iec.ch/TC57/2013/CIM-schema-cim16#"
_GL_IMPORT = {"iidm.import.cgmes.post-processors": "cgmesGLImport"}
_RDF_ID = re.compile(r"(?:.*#)?(?:urn:uuid:)?_?")  # What may stand before the id itself.
_BOUNDARY_LINKS = ("VoltageLevel.BaseVoltage", "Terminal.ConnectivityNode", "Terminal.TopologicalNode")


def read_xiidm(document: Document) -> Draft:
    """Read PowSyBl's own XML."""
    XmlParser(document, "network")  # Refuses a file that is malformed or beyond the limits.
    return _read({"grid.xiidm": _as_utf8(document)}, document.origin, document.diagnostics)


def read_ucte(document: Document) -> Draft:
    """Read UCTE-DEF, which does not mark its end."""
    text = "\n".join(document.text.strip().splitlines()) + "\n"
    return _read({"grid.uct": text}, document.origin, document.diagnostics)


def read_cgmes(document: Document) -> Draft:
    """Read one profile by itself, which is seldom all that is needed."""
    way_out = "For the states of switches, name the folder or the zip of all."
    document.diagnostics.warn(f"Read one CGMES profile. {way_out}")
    return read_cgmes_profiles([document], document.origin, document.diagnostics)


def read_cgmes_profiles(documents: Iterable[Document], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Read the profiles of one model together. Without the boundary set, pypowsybl would drop lines."""
    files: dict[str, str] = {}
    ids: dict[str, set[str]] = defaultdict(set)
    for number, document in enumerate(documents):
        _CgmesIds(document, ids)
        words = re.findall(r"[A-Za-z0-9]+", document.path.stem)  # These tell pypowsybl a boundary set.
        files["_".join([str(number), *words]) + ".xml"] = _as_utf8(document)
    voltages, nodes, buses = (ids[link] for link in _BOUNDARY_LINKS)
    if missing := sorted((voltages | (nodes or buses)) - ids["defined"]):
        cause = f"the model uses base voltages or nodes that none of its files defines: {listed(missing)}."
        raise origin.error(
            f"{cause} Put its boundary set (EQ_BD, and TP_BD if any) in the same folder or zip."
        )
    return _read(files, origin, diagnostics)


class _CgmesIds(XmlParser):
    """Checks a profile's XML, and gathers the `ids` that it defines or may take from the boundary set."""

    def __init__(self, document: Document, ids: dict[str, set[str]]) -> None:
        self._ids = ids
        super().__init__(document, "RDF")

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        if tag in _BOUNDARY_LINKS and "rdf:resource" in attributes:
            self._ids[tag].add(_RDF_ID.sub("", attributes["rdf:resource"], count=1))
        elif tag in ("BaseVoltage", "ConnectivityNode", "TopologicalNode"):
            key = attributes.get("rdf:ID") or attributes.get("rdf:about", "")
            self._ids["defined"].add(_RDF_ID.sub("", key, count=1))


def _as_utf8(document: Document) -> str:
    if "<!DOCTYPE" in document.text:
        raise document.origin.error("a DOCTYPE is refused, as it can name other files. Remove it.")
    return _DECLARATION.sub('<?xml version="1.0" encoding="UTF-8"?>', document.text)


def _read(files: dict[str, str], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Take buses as PowSyBl's bus view has them, in which closed switches have merged what they join."""
    network, case = _loaded(files, origin, {}), PowerCase(Origin(origin.name, "bus"), diagnostics)
    places = network.get_extensions("substationPosition")
    if network.source_format == "CGMES" and any("PositionPoint" in text for text in files.values()):
        # The GL import knows only CIM16, and makes a CGMES 3 model lose its SSH. So it gets a copy in CIM16.
        copy = {name: text.replace(_CIM100, _CIM16) for name, text in files.items()}
        try:
            places = _loaded(copy, origin, _GL_IMPORT).get_extensions("substationPosition")
        except InputError as error:
            diagnostics.warn(f"Left out the places of the GL profile: {error}")
    for number, (bus, attributes) in enumerate(_buses(network, places), 1):
        case.add_bus(number, bus, True, attributes)
    PowsyblEquipment(network, case, origin).read()
    kinds = network.get_identifiables()["type"]
    case.warn_of_unread([kind.replace("_", " ").lower() for kind in _DC_DETAIL if (kinds == kind).any()])
    if unpaired := int((~network.get_boundary_lines(attributes=["paired"])["paired"]).sum()):
        lines = counted(unpaired, "boundary line")
        diagnostics.note(f"Read {lines} whose other half is not in the model as load and generation.")
    if network.get_extensions("hvdcAngleDroopActivePowerControl")["enabled"].any():
        diagnostics.warn("HVDC lines that emulate an AC line were read at their fixed set points.")
    return case.draft()


def _buses(network: Any, places: Any) -> Iterator[tuple[str, dict[str, str]]]:
    """Label a bus as the file names it, or else by its voltage level; and place it at its substation."""
    levels = network.get_voltage_levels(all_attributes=True)
    named = network.get_bus_breaker_view_buses()
    named = named[named["voltage_level_id"].map(levels["topology_kind"]) == "BUS_BREAKER"]
    names = {bus: name or key for key, name, bus in named[["name", "bus_id"]][::-1].itertuples()}
    for bus, level in network.get_buses()["voltage_level_id"].items():
        name, station = levels.at[level, "name"], levels.at[level, "substation_id"]
        place = places.loc[station] if station in places.index else {}
        label = (names.get(bus) or name or level).strip()
        yield bus, {"name": label} | {axis: as_text(value) for axis, value in place.items()}


def _loaded(files: dict[str, str], origin: Origin, options: dict[str, str]) -> Any:
    try:
        import pypowsybl
    except ImportError as error:
        way_out = "Install the extra: pip install '.[powsybl]' in the clone."
        raise origin.error(f"this format needs pypowsybl. {way_out}") from error
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    try:
        return pypowsybl.network.load_from_binary_buffer(packed, options)
    except pypowsybl.PyPowsyblError as error:
        cause = f"pypowsybl cannot read it: {quoted(str(error)[:300])}. Is a part missing?"
        raise origin.error(cause) from error
