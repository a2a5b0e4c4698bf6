"""CGMES, UCTE and XIIDM, through pypowsybl, which is an extra: its buses, and what is connected to them."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from designer.errors import counted, quoted
from designer.sources.attributes import as_text
from designer.sources.case_builder import PowerCase
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.xml_parser import XmlParser

_BRANCHES = {
    "LINE": "line",
    "TWO_WINDINGS_TRANSFORMER": "transformer",
    "THREE_WINDINGS_TRANSFORMER": "three-winding transformer",
}
_DC_DETAIL = ("DC_LINE", "DC_SWITCH", "LINE_COMMUTATED_CONVERTER", "VOLTAGE_SOURCE_CONVERTER")
_DECLARATION = re.compile(r"\A\s*(?:<\?xml[^>]*>)?")


def read_xiidm(document: Document) -> Draft:
    """Read PowSyBl's own XML."""
    return _read({"grid.xiidm": _checked(document, "network")}, document.origin, document.diagnostics)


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
    """Read the profiles of one model together."""
    files = {  # A boundary set is told by the words in its name.
        "_".join([str(number), *re.findall(r"[A-Za-z0-9]+", each.path.stem)]) + ".xml": _checked(each, "RDF")
        for number, each in enumerate(documents)
    }
    return _read(files, origin, diagnostics)


def _checked(document: Document, root: str) -> str:
    XmlParser(document, root)  # Refuses a file that is malformed or beyond the limits.
    if "<!DOCTYPE" in document.text:
        raise document.origin.error("a DOCTYPE is refused, as it can name other files. Remove it.")
    return _DECLARATION.sub('<?xml version="1.0" encoding="UTF-8"?>', document.text)


def _read(files: dict[str, str], origin: Origin, diagnostics: Diagnostics) -> Draft:
    """Take buses as PowSyBl's bus view has them, in which closed switches have merged what they join."""
    network, case = _loaded(files, origin), PowerCase(Origin(origin.name, "bus"), diagnostics)
    for number, (bus, attributes) in enumerate(_buses(network), 1):
        case.add_bus(number, bus, True, attributes)
    kinds, terminals = network.get_identifiables()["type"], network.get_terminals()
    at: dict[str, list[str]] = {}
    for element, bus, is_connected in terminals[["bus_id", "connected"]].itertuples():
        at.setdefault(element, []).extend([bus] * bool(bus and is_connected))
    for element, kind in kinds[kinds.isin(list(_BRANCHES))].sort_index().items():
        case.connect(0, _BRANCHES[kind], *at.get(element, ()))
    for kind, table, half in (
        ("tie line", network.get_tie_lines(), "boundary_line"),
        ("DC line", network.get_hvdc_lines(), "converter_station"),
    ):
        for _, one, other in table[[f"{half}1_id", f"{half}2_id"]].itertuples():
            case.connect(0, kind, *at.get(one, ()), *at.get(other, ()))
    case.warn_of_unread([kind.replace("_", " ").lower() for kind in _DC_DETAIL if (kinds == kind).any()])
    if loose := int((~network.get_boundary_lines(attributes=["paired"])["paired"]).sum()):
        diagnostics.note(f"Left out {counted(loose, 'boundary line')} whose other half is not in the model.")
    return case.draft()


def _buses(network: Any) -> Iterator[tuple[str, dict[str, str]]]:
    """Label a bus as the file names it, or else by its voltage level; and place it at its substation."""
    levels = network.get_voltage_levels(all_attributes=True)
    places = network.get_extensions("substationPosition")
    named = network.get_bus_breaker_view_buses()
    named = named[named["voltage_level_id"].map(levels["topology_kind"]) == "BUS_BREAKER"]
    names = {bus: name or key for key, name, bus in named[["name", "bus_id"]][::-1].itertuples()}
    for bus, level in network.get_buses()["voltage_level_id"].items():
        name, station = levels.at[level, "name"], levels.at[level, "substation_id"]
        place = places.loc[station] if station in places.index else {}
        label = (names.get(bus) or name or level).strip()
        yield bus, {"name": label} | {axis: as_text(value) for axis, value in place.items()}


def _loaded(files: dict[str, str], origin: Origin) -> Any:
    try:
        import pypowsybl
    except ImportError as error:
        way_out = "Install the extra: pip install '.[powsybl]' in the clone."
        raise origin.error(f"this format needs pypowsybl. {way_out}") from error
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    has_places = any("PositionPoint" in text for text in files.values())
    options = {"iidm.import.cgmes.post-processors": "cgmesGLImport"} if has_places else {}
    try:
        return pypowsybl.network.load_from_binary_buffer(packed, options)
    except pypowsybl.PyPowsyblError as error:
        cause = f"pypowsybl cannot read it: {quoted(str(error)[:300])}. Is a part missing?"
        raise origin.error(cause) from error
