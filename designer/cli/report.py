"""The command `report`, and the writing of pages and figures that `compare` shares with it."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from designer.cli import output
from designer.cli.options import Json
from designer.cli.workspace import Workspace
from designer.errors import InputError, listed, quoted
from designer.report import terminal
from designer.report.figures.style import check_figure_path, save_figure

if TYPE_CHECKING:
    from designer import Comparison, Plan, Store
    from designer.report.study import Study

Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw the curves to a .png, .svg or .pdf file.")]


def report(
    name: Annotated[str, Argument(metavar="NAME", help="A stored comparison.")],
    page: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The .html file to write.")],
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Write a stored comparison as a page, with no new trials.

    Example: designer report comparison-2 --output report.html
    """
    from designer import Comparison
    from designer.report.study import Study

    check_paths(page, plot)
    with Workspace() as workspace:
        store = workspace.store
        if (kind := store.describe(name)["kind"]) != "comparison":
            raise InputError(f"{quoted(name)} is a {kind}, not a comparison. `designer compare` makes one.")
        comparison = Comparison(store.result(name)).stored_as(name)
        study = Study(comparison, _surviving_plans(store, comparison))
    if study.missing:
        output.remark(
            f"warning: deleted or changed since {name} was made, and so left off the map: "
            f"{listed(study.missing)}.",
            "yellow",
        )
    files = write_files(study, page, plot)
    facts = {"files": files, "missing_plans": study.missing}
    output.result(facts, as_json, [terminal.line(f"Wrote {' and '.join(files)}.")])


def check_paths(page: Path | None, plot: Path | None) -> None:
    """Refuse a path for the page or the figure that cannot work."""
    if page:
        from designer.report.page import check_page_path

        check_page_path(page)
    if plot:
        check_figure_path(plot)


def write_files(study: Study, page: Path | None, plot: Path | None) -> list[str]:
    """Write the page and the figure that are asked for, and name the files."""
    from designer.report.figures.curves import comparison_figure
    from designer.report.page import write_page

    if page:
        write_page(study, page)
    if plot:
        save_figure(comparison_figure(study.ranking), plot)
    return [str(path) for path in (page, plot) if path]


def _surviving_plans(store: Store, comparison: Comparison) -> list[Plan]:
    plans = []
    for entry in comparison.ranking:
        with suppress(InputError):  # The name is gone, or now belongs to something that is no plan.
            plans.append(store.plan(entry.name))
    return plans
