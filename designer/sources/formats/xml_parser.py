"""XML, read with Expat, which tells the line of every element and lets entities be refused."""

from typing import NoReturn
from xml.parsers import expat

from designer.errors.options import option
from designer.sources.attributes import is_attribute, plain
from designer.sources.document import Document
from designer.sources.node_quantities import is_quantity
from designer.sources.records import Records
from designer.sources.unpacking import MAX_NESTING

Attributes = dict[str, str]

_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


class XmlParser:
    """One pass over an XML file. Tags are given without their namespace's prefix."""

    def __init__(self, document: Document, root: str) -> None:
        self._origin, self._root = document.origin, root
        self._open: list[tuple[str, Attributes]] = [("", {})]
        self._text: list[str] = []
        self._expat = expat.ParserCreate()
        self._parse(document.text)

    def _start(self, parent: str, tag: str, attributes: Attributes) -> None:
        """Take in an element as it opens."""

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        """Take in an element as it closes, when its text is known."""

    def _content(self, attributes: Attributes) -> str:
        text = "".join(self._text)
        return text if attributes.get("xml:space") == "preserve" else text.strip()

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._blank_lines

    def _fail(self, cause: str) -> NoReturn:
        raise self._origin.error(cause, self._line)

    def _parse(self, text: str) -> None:
        self._blank_lines = text.count("\n", 0, max(text.find("<"), 0))  # XML allows none before its prolog.
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._opened
        self._expat.EndElementHandler = self._closed
        self._expat.CharacterDataHandler = self._text.append
        self._expat.EntityDeclHandler = self._expat.AttlistDeclHandler = self._refuse_definition
        try:
            self._expat.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            cause = "the XML ends early. Was the file cut short?" if reason in _CUT_SHORT else None
            line = error.lineno + self._blank_lines
            raise self._origin.error(cause or f"this is not valid XML: {reason}.", line) from error

    def _refuse_definition(self, *definition: object) -> None:
        cause = "XML entities and defaults are refused, as they can expand without limit."
        self._fail(f"{cause} Remove the DOCTYPE.")

    def _opened(self, name: str, attributes: Attributes) -> None:
        tag, parent = name.rpartition(":")[2], self._open[-1][0]
        if len(self._open) > MAX_NESTING:
            self._fail(f"elements are nested deeper than the limit of {MAX_NESTING}.")
        if not parent and tag != self._root:
            hint = f"Is it of another {option('format')}?"
            self._fail(f"the XML starts with <{name}>, not <{self._root}>. {hint}")
        self._open.append((tag, attributes))
        self._text.clear()
        self._start(parent, tag, attributes)

    def _closed(self, name: str) -> None:
        tag, attributes = self._open.pop()
        self._end(self._open[-1][0], tag, attributes)


class XmlGraphParser(XmlParser):
    """One pass over a file that holds one graph, whose nodes and edges are gathered in `records`."""

    def __init__(self, document: Document, root: str) -> None:
        self.records = Records(document.origin)
        self._is_nested = False  # Whether a node held nodes of its own.
        self._diagnostics = document.diagnostics
        self._graphs = 0
        self._names: dict[str, str] = {}  # Of the data that are declared, by id.
        self._defaults: dict[str, tuple[str, str]] = {}  # A name and a value for each attribute of ours.
        self._open_nodes: list[int] = []
        super().__init__(document, root)
        if self._is_nested:
            self._diagnostics.warn("Nested graphs were flattened; the nodes that held them are nodes too.")

    def _start_graph(self) -> None:
        self._graphs += 1
        if self._graphs > 1:
            self._fail("a second graph starts here. Save each graph in a file of its own.")

    def _start_node(self, attributes: Attributes, data: Attributes) -> None:
        self._is_nested |= bool(self._open_nodes)
        data = dict(self._defaults.values()) | data
        self._open_nodes.append(self.records.add_node(self._line, attributes.get("id", ""), data))

    def _set_default(self, name: str, value: str) -> None:
        if is_attribute(name) or is_quantity(name):
            self._defaults[plain(name)] = (name, value)

    def _add_edge(self, attributes: Attributes) -> None:
        self.records.edges.add(self._line, attributes.get("source", ""), attributes.get("target", ""))
