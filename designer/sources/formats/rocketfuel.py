"""Rocketfuel's maps (.cch): a line for each router, with its town and its neighbours."""

import re

from designer.errors import counted, listed
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.records import Records

_ROUTER = re.compile(r"(\d++)\s++@(\S*+)[^>]*+>((?:\s*+<\d++>)*+)(?:\s*+\{-?\d++\})*+\s*+=\S*+\s++r\d++")


def read_rocketfuel(document: Document) -> Draft:
    """Read the routers of the ISP, with their towns as labels. Those of other networks are left out."""
    origin, diagnostics = document.origin, document.diagnostics
    records, outside = Records(origin), 0
    for line, text in document.lines():
        if router := _ROUTER.fullmatch(text):
            records.add_node(line, router[1], {"label": router[2].replace("+", " ").strip("?")})
            for neighbour in re.findall(r"\d+", router[3]):
                records.edges.add(line, router[1], neighbour)
        elif re.match(r"-\d+\s+=", text):
            outside += 1
        elif text and text[0] != "#":
            if not records.ids:
                raise origin.error("this is no router of a .cch map. Weights are an edgelist.", line)
            diagnostics.fault(origin, line, "this is not: uid @town (count) -> <uid> ... =name rN.")
    if outside:
        diagnostics.note(f"Left out {counted(outside, 'router')} of other networks.")
    declared = set(records.ids)
    if unlisted := [node for node in records.edges.ids if node not in declared]:
        kept = f"Kept {counted(len(unlisted), 'neighbour')} with no line of its own"
        diagnostics.warn(f"{kept}: {listed(unlisted, 3)}. Was the file cut short?")
        for node in unlisted:
            records.add_node(0, node, {})
    return records.draft(diagnostics)
