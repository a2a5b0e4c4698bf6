"""The one place that checks and writes the files of every command."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from designer.errors import InputError
from designer.export.files import check_writable
from designer.report.figures.style import check_figure_path, save_figure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from designer.report.study import Study

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class File(Generic[_Result]):
    """A file that a command can write from its result. With no path, it was not asked for."""

    path: Path | None
    write: Callable[[_Result, Path], Sequence[Path] | None]  # May list the files, if it makes several.
    check: Callable[[Path], None] = check_writable


class Files(Generic[_Result]):
    """A command's files. Make this before the work: it refuses any path that could not be written."""

    def __init__(self, *files: File[_Result]) -> None:
        self._wanted = [(file.path, file) for file in files if file.path]
        for path, file in self._wanted:
            file.check(path)

    def write(self, result: _Result) -> list[str]:
        """Write them all, and name them."""
        return [str(each) for path, file in self._wanted for each in file.write(result, path) or [path]]


def table(path: Path | None, rows: Callable[[_Result], pd.DataFrame]) -> File[_Result]:
    """Describe a CSV file."""
    from designer.export.tables import write_table

    return File(path, lambda result, path: write_table(rows(result), path))


def figure(path: Path | None, draw: Callable[[_Result], Figure]) -> File[_Result]:
    """Describe a figure."""
    return File(path, lambda result, path: save_figure(draw(result), path), check_figure_path)


def drawings(page: Path | None, plot: Path | None = None) -> list[File[Study]]:
    """Describe a comparison's page and its figure."""
    if not (page or plot):  # What draws them is slow to import.
        return []
    from designer.report.figures.curves import comparison_figure
    from designer.report.page import check_page_path, write_page

    return [
        File(page, write_page, check_page_path),
        figure(plot, lambda study: comparison_figure(study.ranking)),
    ]


def make_folder(folder: Path) -> None:
    """Make the folder that `--output` names."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Change --output.") from error


def wrote(*paths: Path | str | None) -> str:
    """Say which files were written."""
    return f"Wrote {' and '.join(str(path) for path in paths if path)}."
