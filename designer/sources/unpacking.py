"""The one place that opens and unpacks a file, and the limits on what it may hold."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from xml.parsers.expat import ExpatError

from designer.errors import InputError, quoted, suggestion
from designer.runtime import inputs
from designer.sources.diagnostics import Origin

MAX_BYTES = 2**31
MAX_NESTING = 100

_PACKINGS: dict[str, tuple[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    ".gz": (rb"\x1f\x8b", gzip.open),
    ".bz2": (rb"BZh[1-9]1AY&SY", bz2.open),
    ".xz": (rb"\xfd7zXZ", lzma.open),
}
_DAMAGED_ZIP = "the zip archive is damaged, cut short or locked. Unpack it, and name the file or the folder."
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)
_PIECE_BYTES = 2**20
_BACKUP = b'{"designer_workspace":'


def is_backup(path: Path) -> bool:
    """Tell whether a file is a gzipped backup of a workspace. A pipe is not, and is left unread."""
    try:
        if not path.is_file():
            return False
        with gzip.open(path) as stream:
            return stream.read(len(_BACKUP)) == _BACKUP
    except _UNPACKING_ERRORS:
        return False


def unpacked_path(path: Path) -> Path:
    """Return a path without the suffix of its packing.

    >>> unpacked_path(Path("grid.csv.gz")).name
    'grid.csv'
    """
    return path.with_suffix("") if path.suffix.lower() in _PACKINGS else path


def unpacked(path: Path) -> bytes:
    """Read a file or a pipe, and unpack it if it is packed. Either may hold `MAX_BYTES` at most."""
    origin = Origin(str(path))
    with reaching(path):
        if is_backup(path):
            way_out = "Load it with `designer load FILE` and no other option."
            raise origin.error(f"this is a workspace backup. {way_out}")
        check_bytes(origin, path.stat().st_size, "is")
        inputs.announce(path)
        with path.open("rb") as file, io.BytesIO() as pieces:
            while pieces.write(file.read(_PIECE_BYTES)):  # Piece by piece: a pipe has no size to ask for.
                check_bytes(origin, pieces.tell(), "is")
            data = pieces.getvalue()
    unpack = next((unpack for mark, unpack in _PACKINGS.values() if re.match(mark, data)), None)
    if not unpack:
        return data
    try:
        with unpack(io.BytesIO(data)) as stream:
            check_bytes(origin, stream.seek(MAX_BYTES + 1), "unpacks to")  # Seeking keeps nothing.
            stream.seek(0)
            return stream.read()
    except _UNPACKING_ERRORS as error:
        raise origin.error("the packed file is damaged or cut short. Copy it again.") from error


def zip_members(data: bytes, origin: Origin) -> dict[str, Callable[[], bytes]]:
    """Return a way to read each file of a zip archive, by its name. Together they may hold `MAX_BYTES`."""

    def read(member: zipfile.ZipInfo) -> bytes:
        with damaged_zip(origin, _DAMAGED_ZIP):
            return archive.open(member).read(member.file_size)  # Never more than it has announced.

    with damaged_zip(origin, _DAMAGED_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_bytes(origin, sum(member.file_size for member in archive.infolist()), "unpacks to")
    return {member.filename: partial(read, member) for member in archive.infolist() if not member.is_dir()}


@contextmanager
def damaged_zip(origin: Origin, cause: str) -> Iterator[None]:
    """Turn all that reading a broken archive can raise into one error."""
    try:
        yield
    except InputError:
        raise
    except (*_UNPACKING_ERRORS, zipfile.BadZipFile, ExpatError, RuntimeError, ValueError) as error:
        raise origin.error(cause) from error


def check_bytes(origin: Origin, size: int, verb: str) -> None:
    """Refuse a file that is, or that unpacks to, more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise origin.error(f"the file {verb} more than the limit of {MAX_BYTES:,} bytes.")


@contextmanager
def reaching(path: Path) -> Iterator[None]:
    """Turn the system's refusal to open a file or a folder into an error for the user."""
    origin = Origin(str(path))
    if "\0" in origin.name:
        raise InputError(f"{quoted(path)} cannot be the name of a file.")
    try:
        yield
    except FileNotFoundError as error:
        raise origin.error(f"no such file.{_similar_file(path)}") from error
    except IsADirectoryError as error:
        raise origin.error("this is a folder. Name the file in it that holds the table.") from error
    except OSError as error:
        raise origin.error(f"cannot read it: {error.strerror}.") from error


def _similar_file(path: Path) -> str:
    try:
        return suggestion(path.name, [other.name for other in path.parent.iterdir()])
    except OSError:
        return f" There is no folder {path.parent}."
