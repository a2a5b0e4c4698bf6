"""The syntax of a PSS/E RAW file: a header, and records of fields in sections that each end with a 0."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from designer.errors import InputError
from designer.sources.attributes import plain
from designer.sources.document import Document

VERSIONS = range(30, 37)

_FIELD = re.compile(r"""/.*|('.{0,80}?'(?=[\s,/]|$)|"[^"]*"|[^\s,/]+|(?=,))\s*,?""")
_END = re.compile(r"0(?:[\s,/].*)?|[Qq]\s*+(?:/.*)?")  # Of a section, and of the file.
_VERSION_IN_REMARK = re.compile(r"/.*?(?:PSS\W{0,2}\w{0,2}\W?E|RAWD?)[- ]?(\d\d)\b", re.IGNORECASE)
_SECTIONS = {  # In the order of version 36, each with the words by which a remark may announce it.
    "system-wide": "systemwide",
    "bus": "bus",
    "load": "load",
    "fixed shunt": "fixed",
    "voltage droop": "voltagedroop",
    "generator": "gen",
    "rating set": "switchingdevicerating",
    "branch": "branch|nontransformer|line",
    "switching device": "(?:system)?switching",
    "transformer": "transformer(?!imp)|xfmr",
    "area": "area",
    "two-terminal DC": "twoterm|2term",
    "VSC DC": "vsc|voltagesource",
    "impedance correction": ".*imp.*corr",
    "multi-terminal DC": "multiterm",
    "multi-section line": "multisection",
    "zone": "zone",
    "inter-area transfer": "interarea",
    "owner": "owner",
    "FACTS": "facts",
    "switched shunt": "switchedshunt",
    "GNE": "gne",
    "induction machine": "induction",
    "substation": "substation",
}


class Record(NamedTuple):
    """A line of data. A text field keeps its quotes, and one that was left blank is empty."""

    line: int
    fields: list[str]

    def field(self, index: int) -> str:
        """Return a field, counted from 0. Those at the end may be omitted."""
        return self.fields[index] if index < len(self.fields) else ""

    def text(self, index: int) -> str:
        """Return a field without its quotes and the blanks inside them."""
        field = self.field(index)
        return field[1:-1].strip() if field.startswith(("'", '"')) else field

    def bus(self, index: int) -> str:
        """Return the number of a bus or a node as an id. Its sign only marks the metered end."""
        return self.field(index).lstrip("+-0") or "0"


class RawFile:
    """A cursor over the records of a file, which knows its `version` and its `header`."""

    def __init__(self, document: Document) -> None:
        self._origin = document.origin
        self._lines = (line for line in document.lines() if not line[1].startswith("@!"))
        self._line = 0
        self._held = ""  # A line that was looked at, and is still to be read.
        stated = self._stated_version()
        after_titles = islice(self._lines, 2, None)
        self._lines = ((line, text) for line, text in after_titles if text and text[0] != "/")
        first = self._peek()
        system_wide = bool(_END.fullmatch(first) or re.match(r"[A-Za-z]+\s*,", first))
        self.version = stated or (34 if system_wide else 30 if _is_bus_of_version_30(first) else 33)
        self._order = _order(self.version)[0 if system_wide and self.version >= 34 else 1 :]

    def sections(self) -> Iterator[tuple[str, Iterator[Record]]]:
        """Yield each section's name and records. A remark such as `BEGIN LOAD DATA` overrides the order."""
        ahead, whole = self._order, False
        while ahead and (self._peek() or not whole):
            section, *ahead = ahead
            yield section, self._records(section)
            while not _END.fullmatch(ending := self._next(section)):
                continue  # Past the records that the reader had no use for.
            if ending[0] in "Qq":
                return
            if (ended := _section_after("end of", ending)) in ("branch", "transformer") and ended in ahead:
                cause = f"the {ended} data end here, where version {self.version} has {section} data."
                raise self._error(f"{cause} Is the version in the header right?")
            whole |= section == "VSC DC"  # No later section holds edges.
            ahead = _as_announced(ahead, ending)

    def record(self, section: str) -> Record:
        """Return the next line of a record that has several. It may start with a 0 and yet not be an end."""
        text = self._next(section)
        return Record(self._line, fields(text))

    def block(self, section: str) -> Iterator[Record]:
        """Yield the records up to the next 0, inside a record that is made of such blocks."""
        yield from self._records(section)
        self._next(section)

    def _records(self, section: str) -> Iterator[Record]:
        while not _END.fullmatch(self._peek()):
            yield self.record(section)

    def _peek(self) -> str:
        if not self._held:
            self._line, self._held = next(self._lines, (self._line, ""))
        return self._held

    def _next(self, section: str) -> str:
        text, self._held = self._peek(), ""
        if not text:
            way_out = "Was it cut short? If not, end it with Q."
            raise self._error(f"the file ends in the {section} data. {way_out}")
        return text

    def _stated_version(self) -> int | None:
        self._line, text = next((line for line in self._lines if line[1]), (1, ""))
        self.header = Record(self._line, fields(text))
        change, _, revision, *_ = *fields(text), "", "", ""
        if change not in ("0", "1", "") or not re.fullmatch(r"(?:\d{1,3}(?:\.\d*)?)?", revision):
            raise self._error("this is not the first line of a RAW file, such as: 0, 100.0, 33.")
        remark = _VERSION_IN_REMARK.search(text[:200])
        version = int(float(revision or 0)) or (int(remark[1]) if remark else None)
        if version and version not in VERSIONS:
            raise self._error(f"this is RAW version {version}. Save the case as one of 30 to 36.")
        return version

    def _error(self, cause: str) -> InputError:
        return self._origin.error(cause, self._line)


def fields(text: str) -> list[str]:
    """Split a line at commas or blanks, up to the slash that starts a remark.

    >>> fields("7,'O'HARE 1/2' 138.0,,4 / a remark")
    ['7', "'O'HARE 1/2'", '138.0', '', '4', '']
    """
    return _FIELD.findall(text)


def _is_bus_of_version_30(text: str) -> bool:
    """Tell the old bus record, which has a shunt where later ones have whole numbers for area and zone."""
    found = fields(text)
    return "." in "".join(found[4:6]) or (len(list(filter(None, found))) == 11 and found[10].isdigit())


def _order(version: int) -> list[str]:
    order = list(_SECTIONS)
    if version < 36:
        order.remove("voltage droop")
        order.remove("rating set")
    if version < 34:
        order.remove("switching device")
    if version < 31:
        order.remove("fixed shunt")
        order.remove("switched shunt")
        order.insert(order.index("VSC DC") + 1, "switched shunt")
    return order


def _section_after(phrase: str, ending: str) -> str | None:
    """Find the section that a remark names.

    >>> _section_after("begin", "0 / END OF AREA DATA, BEGIN TWO-TERMINAL DC DATA")
    'two-terminal DC'
    """
    words = plain(ending[:200].lower().partition(phrase)[2].partition(",")[0])
    return next((name for name, spellings in _SECTIONS.items() if re.match(spellings, words)), None)


def _as_announced(ahead: list[str], ending: str) -> list[str]:
    """Go on from the section that a remark announces, since programs leave some out or add some."""
    section = _section_after("begin", ending)
    if section is None:
        return ahead
    if section in ahead and section != "switched shunt":
        return ahead[ahead.index(section) :]
    return [section, *(name for name in ahead if name != section)]
