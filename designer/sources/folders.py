"""The files of a folder or a zip archive, and the node table beside an edge table."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from designer.errors import unknown_choice
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import Document, split_sheet
from designer.sources.tables.bundles import role
from designer.sources.tables.conventions import node_table_beside
from designer.sources.unpacking import reaching, unpacked, unpacked_path, zip_members

_HIDDEN = re.compile(r"[.~]|__MACOSX")  # `~$lines.xlsx` is the lock file of an open workbook.


@dataclass(frozen=True)
class Folder:
    """Files that are read only when they are opened. Those of an archive are never written to disk."""

    path: Path
    files: dict[Path, Callable[[], bytes]]
    encoding: str | None
    diagnostics: Diagnostics
    is_archive: bool = False

    @classmethod
    def at(cls, path: Path, diagnostics: Diagnostics, encoding: str | None) -> "Folder":
        """List a folder, with those in it that are named for nodes or edges."""
        with reaching(path):
            entries = sorted(path.iterdir())
            folders = [each for each in entries if each.is_dir() and role(each.name)]
            entries += [file for folder in folders for file in sorted(folder.iterdir())]
            files = [each for each in entries if each.is_file() and not _HIDDEN.match(each.name)]
        return cls(path, {file: partial(unpacked, file) for file in files}, encoding, diagnostics)

    @classmethod
    def within(cls, archive: Document) -> "Folder":
        """List an archive; of `x.zip#lines`, only the files named `lines`."""
        members = {}
        for name, read in sorted(zip_members(archive.data, archive.origin).items()):
            parts = PurePosixPath(name.replace("\\", "/").lstrip("/")).parts
            if parts and not any(map(_HIDDEN.match, parts)):
                members[archive.path.joinpath(*parts)] = read
        if archive.sheet:
            stems = dict.fromkeys(path.stem for path in members)
            members = {path: members[path] for path in members if archive.sheet in (path.stem, path.name)}
            if not members:
                raise archive.origin.error(str(unknown_choice("file", archive.sheet, stems)))
        return cls(archive.path, members, archive.encoding, archive.diagnostics, is_archive=True)

    def ending(self, *suffixes: str) -> list[Path]:
        """List the files that have one of some extensions."""
        return [path for path in self.files if unpacked_path(path).suffix.lower() in suffixes]

    def open(self, path: Path) -> Document:
        """Read one file."""
        archive = self.files if self.is_archive else None
        return Document(path, self.files[path](), self.encoding, self.diagnostics, archive=archive)


def files_of(source: str) -> list[Path]:
    """List the files that a source's text may stand for, without reading any."""
    if not source or not os.path.exists(path := split_sheet(Path(source))[0]):  # noqa: PTH110 (Path.exists can raise.)
        return []
    return list(path.glob("*")) if path.is_dir() else [path, *filter(None, [node_file_beside(path)])]


def node_file_beside(edges: Path) -> Path | None:
    """Find `x.nodes.csv` beside `x.csv`. If the edges are packed, the nodes may be too."""
    bare = node_table_beside(unpacked_path(edges))
    return next(filter(os.path.isfile, (bare.with_name(bare.name + edges.suffix), bare)), None)
