"""A file's content, and the one place that decodes it."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from designer.errors import InputError, quoted
from designer.errors.options import option
from designer.sources.catalogues import table_file
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.json_text import parse_json
from designer.sources.unpacking import unpacked, unpacked_path

_BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first.
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_START_CHARACTERS = 100_000
_SHEET = re.compile(r"(.+?\.(?:xls[xm]|gpkg|zip)(?:\.gz)?)#(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Document:
    """A file's content, unpacked. It is decoded when a reader first asks for the text."""

    path: Path
    data: bytes
    encoding: str | None
    diagnostics: Diagnostics
    sheet: str | None = None
    archive: Mapping[Path, Callable[[], bytes]] | None = None  # The files of the zip that it is in.

    @property
    def origin(self) -> Origin:
        """How messages name the file."""
        return Origin(str(self.path))

    @property
    def suffix(self) -> str:
        """The extension in lower case, not counting that of a packing."""
        return unpacked_path(self.path).suffix.lower()

    @property
    def is_zip(self) -> bool:
        """Whether it is a zip archive, as workbooks are too."""
        return self.data.startswith(b"PK\x03\x04")

    def beside(self, suffix: str) -> bytes | None:
        """Read the file that has the same name but for its extension, in either case."""
        for path in (unpacked_path(self.path).with_suffix(each) for each in (suffix, suffix.upper())):
            if self.archive is not None and path in self.archive:
                return self.archive[path]()
            if self.archive is None and path.is_file():
                return unpacked(path)
        return None

    @cached_property
    def json(self) -> Any:
        """The content as JSON."""
        return parse_json(self.text, self.origin)

    @cached_property
    def text(self) -> str:
        """The content as text, with its line ends as they were. A binary or blank file is refused."""
        encoding = _marked_encoding(self.data) or self.encoding or _declared_encoding(self.data)
        text = self._decode(encoding) if encoding else self._decode_unmarked()
        text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z.
        if "\0" in text:
            raise self._binary()
        if not text or text.isspace():
            raise self.origin.error("the file is empty.")
        return text

    @cached_property
    def start(self) -> str:
        """Enough of the text to tell its format by, with every line ending in a line feed."""
        return re.sub(r"\r\n?", "\n", self.text[:_START_CHARACTERS])

    def lines(self) -> Iterator[tuple[int, str]]:
        """Number the lines from 1, and trim them."""
        text = io.TextIOWrapper(io.BytesIO(self.text.encode(errors="replace")), "utf-8")
        return enumerate(map(str.strip, text), 1)

    def _decode(self, encoding: str) -> str:
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            cause = f"the text is not valid {encoding}. Save it as UTF-8, or name its {option('encoding')}."
            raise self.origin.error(cause, line) from error
        except (LookupError, ValueError) as error:
            cause = f"no encoding {quoted(encoding)}. Use a name such as utf-8 or cp1250."
            raise self.origin.error(cause) from error

    def _decode_unmarked(self) -> str:
        with suppress(UnicodeDecodeError):
            return self.data.decode()
        if b"\0" in self.data:
            raise self._binary()
        as_utf8 = self.data.decode(errors="replace")
        beyond_ascii = len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore"))
        if as_utf8.count("\ufffd") * 2 <= beyond_ascii:  # Damaged UTF-8, not a code page.
            return self._decode("utf-8")
        text = self._decode("windows-1252")
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        self.diagnostics.warn(
            f"{self.path} is not UTF-8, so it was read as Windows-1252. "
            f"If {quoted(example and example[0])} looks wrong, name the right {option('encoding')}."
        )
        return text

    def _binary(self) -> InputError:
        return self.origin.error("this is not a text file. Save the network as CSV or GraphML.")


def open_document(path: Path, diagnostics: Diagnostics, encoding: str | None = None) -> Document:
    """Read a file, a pipe or a sample table. `book.xlsx#Lines` is one sheet, and likewise a map's layer."""
    path, sheet = split_sheet(path)
    return Document(path, unpacked(table_file(path)), encoding, diagnostics, sheet)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """Part a workbook from the name of a sheet, unless there is a file of the whole name."""
    named = _SHEET.fullmatch(path.name)
    if not named or os.path.exists(path):  # noqa: PTH110 (Path.exists can raise.)
        return path, None
    return path.with_name(named[1]), named[2]


def _marked_encoding(data: bytes) -> str | None:
    """Go by a byte-order mark, or by the zero bytes that UTF-16 puts beside Latin letters."""
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    if re.match(rb"(?:[\t-~]\0){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){2}", data) else None


def _declared_encoding(data: bytes) -> str | None:
    """Go by an XML declaration, unless it claims wide characters, in which it would not be legible."""
    declaration = _DECLARATION.match(data)
    name = declaration[1].decode() if declaration else ""
    return name if name and not name.lower().startswith(("utf-16", "utf-32")) else None
