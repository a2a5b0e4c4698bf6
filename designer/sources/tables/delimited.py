"""Delimited text: finding the separator and the quote, and splitting the rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from designer.errors import InputError
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.draft import check_size
from designer.sources.tables.conventions import unprotect
from designer.sources.tables.roles import ALL_HEADINGS, split_unit
from designer.sources.tables.table import HEAD_ROWS, Row, Table
from designer.sources.unpacking import MAX_BYTES, unpacked_path

_SEPARATORS = "\t;,|# "  # Of two that fit equally, the one less likely to be inside a name comes first.
_SAMPLE_CHARACTERS = 200_000


class Dialect(NamedTuple):
    """How cells are written. A space as the separator stands for any run of blanks."""

    separator: str
    quote: str

    def is_comment(self, line: str) -> bool:
        """Tell a remark from a row whose first cell starts with `#` or `%`."""
        marked = line[0] in "#%" and line[0] != self.separator
        return marked and (self.separator == " " or line[1:2] in " #%" or self.separator not in line)


def read_delimited(document: Document, dialect: Dialect | None = None) -> Table:
    """View a text file as a table, with cells trimmed and comments and blank rows left out."""
    csv.field_size_limit(MAX_BYTES - 1)  # The default is too small for the geometry of a long line.
    text, origin = document.text, document.origin
    check_size(origin, 0, text.count("\n") - HEAD_ROWS)
    dialect = dialect or _dialect(text[:_SAMPLE_CHARACTERS], origin)
    rows = partial(_rows, text.encode(errors="replace"), dialect, origin)
    name = unpacked_path(document.path).stem
    return Table(origin, rows, name, separator=dialect.separator, ends_mid_line=text[-1] not in "\r\n")


def _rows(data: bytes, dialect: Dialect, origin: Origin) -> Iterator[Row]:
    start = 0  # The line on which the current row began; 0 between rows.

    def lines() -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""), 1):
            if not start:
                if line[0] in "#%" and dialect.is_comment(line):
                    continue
                start = number
            yield line.replace("\t", " ").strip() if dialect.separator == " " else line
        if start:
            raise origin.error(f"a quote ({dialect.quote}) is never closed. Was the file cut short?", start)

    reader = csv.reader(lines(), delimiter=dialect.separator, quotechar=dialect.quote, skipinitialspace=True)
    for raw in reader:
        cells = [unprotect(cell) if "'" in cell else cell for cell in map(str.strip, raw)]
        if any(cells):
            yield start, cells
        start = 0


def _dialect(sample: str, origin: Origin) -> Dialect:
    """Try each separator and quote on the first rows, and keep the pair that makes the best table."""
    quotes = "\"'" if "'" in sample and not sample.startswith('"') else '"'
    dialects = [Dialect(mark, quote) for mark in _SEPARATORS if mark in sample for quote in quotes]
    fits = {dialect: _fit(sample, dialect, origin) for dialect in dialects}
    best = max(fits, key=fits.__getitem__, default=None)
    if not (best and any(fits[best][:2])):
        return Dialect(",", '"')
    blanks = Dialect(" ", best.quote)
    if best.separator == "," and not fits[best][0] and blanks in fits and fits[blanks][1] > 0.45:
        return max(best, blanks, key=lambda dialect: _links_up(_first_rows(sample, dialect, origin, 5000)))
    return best


def _links_up(rows: list[list[str]]) -> bool:
    """Tell whether many a value is in both the first two columns, as nodes are, and halves of names not."""
    ones, others = ({cells[column] for cells in rows if len(cells) > 1} for column in (0, 1))
    return 3 * len(ones & others) > min(len(ones), len(others))


def _first_rows(sample: str, dialect: Dialect, origin: Origin, most: int) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(InputError):  # The sample may end inside a quote.
        for _, cells in islice(_rows(sample.encode(errors="replace"), dialect, origin), most):
            rows.append(cells)
    return rows


def _fit(sample: str, dialect: Dialect, origin: Origin) -> tuple[int, float, int]:
    """Score a dialect: by the headings it reveals, by rows of one width, then by the quotes it explains."""
    rows = _first_rows(sample, dialect, origin, HEAD_ROWS)
    names = ([split_unit(cell)[0] for cell in cells] for cells in rows)
    headings = [{name for name in row if len(name) > 1 and name in ALL_HEADINGS} for row in names]
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    even = max(widths.values(), default=0) / max(len(rows), 1)
    if dialect.separator in "# ":  # These are common inside names, so they need more evidence.
        lone_heading = any(len(cells) == len(known) == 1 for cells, known in zip(rows, headings, strict=True))
        is_lists = all(cell.isdecimal() for cells in rows for cell in cells) and len(widths) > 2
        even = 0 if lone_heading or (even < 0.5 and not is_lists) else even / 2
    headers = [cells for cells, known in zip(rows, headings, strict=True) if len(known) > 1]
    if dialect.separator == " ":  # A row that is longer than all others has spaces inside its headings.
        headers = [cells for cells in headers if widths[len(cells)] > 1 or len(cells) < max(widths)]
    header = bool(headers) and even > 0
    still_quoted = sum(bool(re.fullmatch(r"(['\"]).*\1", cell)) for cells in rows for cell in cells)
    return header, even, -still_quoted
