"""GML, the Graph Modelling Language: nested lists of keys and values.

It is parsed here because NetworkX refuses unflagged parallel edges, and igraph refuses ids that are text.
"""

import html
import re
from collections.abc import Iterator

from designer.errors import quoted
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.records import Records
from designer.sources.unpacking import MAX_NESTING

_GAP = r"\s*+(?>(?:#[^\n]*+\s*+)*)"
_KEY = r'[^\W\d][\w.-]*+(?![^\s"\[\]])'
_VALUE = r'"[^"]*+"|[^\s"\[\]]++'
_PAIR = re.compile(rf"{_GAP}({_KEY}){_GAP}({_VALUE})")
_PAIRS = rf"(?>(?:{_GAP}{_KEY}{_GAP}(?:{_VALUE}))*)"
_STEP = re.compile(  # Plain pairs, and what ends them. A list with no lists in it takes a single step.
    rf"({_PAIRS}){_GAP}(?:({_KEY}){_GAP}\[(?:({_PAIRS}){_GAP}\])?|(\])|\Z|(?=\S)())"
)
_ENTITY = re.compile(r"&#?\w{1,10};")

_Pairs = list[tuple[str, str]]
_List = tuple[tuple[str, ...], int, _Pairs]
"""A bracketed list: the keys that lead to it, the line on which it opens, and its plain values."""


def read_gml(document: Document) -> Draft:
    """Read the file's one graph. A node is known by its `id`; its `label` may repeat or be absent."""
    origin = document.origin
    records, graphs = Records(origin), 0
    for path, line, pairs in _lists(re.sub(r"\r\n?", "\n", document.text), origin):
        match path:
            case ("graph", "edge"):
                values = _values(pairs, origin, line)
                records.edges.add(line, values.get("source", ""), values.get("target", ""))
            case ("graph", "node"):
                values = _values(pairs, origin, line)
                records.add_node(line, values.get("id", ""), values)
            case ("graph",):
                graphs += 1
                records.directed = ("directed", "1") in pairs
                if graphs > 1:
                    raise origin.error("a second graph starts here. Save each in its own file.", line)
            case (*_, "node" | "edge"):
                raise origin.error(f"this {path[-1]} is not directly in the graph. Is a ] missing?", line)
    if not graphs:
        raise origin.error('this is not GML: it has no "graph [ ... ]".')
    return records.draft(document.diagnostics)


def _lists(text: str, origin: Origin) -> Iterator[_List]:
    """Yield each list as it closes."""
    stack: list[_List] = [((), 1, [])]
    line, counted_to = 1, 0
    for step in _STEP.finditer(text):
        pairs, key, flat, closing, stray = step.groups()
        path, _, values = stack[-1]
        if pairs:
            values += _PAIR.findall(pairs)
        if key:
            line += text.count("\n", counted_to, counted_to := step.start(2))
            if len(stack) > MAX_NESTING:
                raise origin.error(f"lists are nested deeper than the limit of {MAX_NESTING}.", line)
            if flat is None:
                stack.append(((*path, key.lower()), line, []))
            else:
                yield (*path, key.lower()), line, _PAIR.findall(flat)
        elif closing and path:
            yield stack.pop()
        elif closing or stray is not None:
            at = step.end() - bool(closing)
            raise origin.error(_fault(text[at : at + 200]), text.count("\n", 0, at) + 1)
    if len(stack) > 1:
        raise origin.error("this [ is never closed. Was the file cut short?", stack[-1][1])


def _fault(rest: str) -> str:
    """Explain text that is neither a pair nor a bracket."""
    word = quoted(rest.split()[0][:40])
    if re.match(rf'{_KEY}{_GAP}"', rest):
        return "a quote is never closed. Was the file cut short?"
    if re.match(_KEY, rest):
        return f"the key {word} has no value. Was the file cut short?"
    return f"this is not valid GML: a key should be where {word} is."


def _values(pairs: _Pairs, origin: Origin, line: int) -> dict[str, str]:
    values = {key: _unquoted(value) if value[0] == '"' else value for key, value in pairs}
    if len(values) < len(pairs):
        keys = [key for key, _ in pairs]
        if twice := next((key for key in ("id", "source", "target") if keys.count(key) > 1), None):
            raise origin.error(f"{quoted(twice)} is given twice in one list. Remove one.", line)
    return values


def _unquoted(value: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1])
