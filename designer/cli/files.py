"""The one place that checks and writes the files of every command."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from designer.cli import output
from designer.errors import InputError
from designer.export.files import check_writable
from designer.jobs import guard
from designer.report.figures.style import check_figure_path, save_figure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from designer.report.study import Study
    from designer.results.metrics import Metric

_Result = TypeVar("_Result")
_NOT_TABLES = ("xls", "xlsm", "xlsb", "ods", "parquet", "json", "geojson", "html", "pdf", "gz", "zip")


@dataclass(frozen=True)
class File(Generic[_Result]):
    """A file that a command can write from its result. With no path, it was not asked for."""

    path: Path | None
    write: Callable[[_Result, Path], Sequence[Path] | None]  # May list the files, if it makes several.
    check: Callable[[Path], None] = check_writable
    beside: tuple[Path, ...] = ()  # The other files that `write` makes.


class OutputFiles(Generic[_Result]):
    """A command's files. Make this before the work: it refuses a path that cannot or must not be written."""

    def __init__(self, *files: File[_Result], force: bool) -> None:
        self._wanted = [(file.path, file) for file in files if file.path]
        for path, file in self._wanted:
            file.check(path)
        if not force:
            guard.current().writing([each for path, file in self._wanted for each in (path, *file.beside)])

    def write(self, result: _Result) -> list[str]:
        """Write the files that were asked for, and return their names."""
        return [str(each) for path, file in self._wanted for each in file.write(result, path) or [path]]

    def write_and_remark(self, result: _Result) -> None:
        """Write the files that were asked for, and name them on standard error."""
        if written := self.write(result):
            output.remark(wrote(*written))


def table(
    path: Path | None,
    rows: Callable[[_Result], pd.DataFrame],
    metrics: Callable[[_Result], Sequence[Metric]] = lambda result: (),
) -> File[_Result]:
    """Return the file of a table: CSV, or for the suffix .xlsx a workbook that explains the `metrics`."""
    from designer.export.tables import write_table
    from designer.export.workbook import write_workbook
    from designer.report.workbooks import formats_and_notes

    def check(path: Path) -> None:
        if path.suffix.lower().removeprefix(".") in _NOT_TABLES:
            raise InputError(f"cannot write {path}: a table goes to a .csv, .tsv or .xlsx file.")
        check_writable(path)

    def write(result: _Result, path: Path) -> None:
        if path.suffix.lower() == ".xlsx":
            write_workbook({"Table": rows(result)}, *formats_and_notes(metrics(result)), path)
        else:
            write_table(rows(result), path)

    return File(path, write, check)


def figure(path: Path | None, draw: Callable[[_Result], Figure]) -> File[_Result]:
    """Return the file of the figure that `draw` makes from the result."""
    return File(path, lambda result, path: save_figure(draw(result), path), check_figure_path)


def drawings(page: Path | None, plot: Path | None = None) -> list[File[Study]]:
    """Return the files of a comparison's HTML report and of its figure."""
    if not (page or plot):  # What draws them is slow to import.
        return []
    from designer.report.figures.curves import comparison_figure
    from designer.report.page import check_page_path, write_page

    page_file = File(page, write_page, check_page_path)
    return [page_file, figure(plot, lambda study: comparison_figure(study.predicted))]


def make_folder(folder: Path) -> None:
    """Make the folder that `--output` names."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}. Change --output.") from error


def wrote(*paths: Path | str | None) -> str:
    """Return the sentence that says which files were written."""
    return f"Wrote {' and '.join(str(path) for path in paths if path)}."
