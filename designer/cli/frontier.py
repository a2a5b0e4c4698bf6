"""The command `frontier`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.options import (
    OUTPUT,
    Cyber,
    Force,
    Json,
    OneSize,
    Physical,
    Replace,
    Report,
    Tolerance,
    TrialCount,
    file_option,
)
from designer.cli.searching import Searching
from designer.cli.workspace import Workspace, storing
from designer.errors.limits import MAX_FRONTIER_PLANS, check_count, check_trials
from designer.report import terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer.report.study import Study


@group("Storing")
class Series:
    """The names of the new plans, and how they are judged."""

    name: Annotated[
        str, Option("--name", metavar="PREFIX", help="The plans are PREFIX-1, PREFIX-2 and so on.")
    ]
    replace: Replace = False
    plans: Annotated[int, Option(metavar="N", help="How many budgets to try.")] = 6


@group(OUTPUT)
class Wanted:
    """What is wanted besides the table."""

    csv: Annotated[Path | None, file_option("Write the table as CSV.")] = None
    plot: Annotated[Path | None, file_option("Draw the chart to a .png, .svg or .pdf file.")] = None
    report: Report = None
    force: Force = False

    def outputs(self) -> files.Files[Study]:
        """Check the paths."""

        def draw(study: Study) -> Figure:
            from designer.report.figures.frontier import frontier_figure

            return frontier_figure(study.frontier)

        return files.Files(
            files.table(self.csv, lambda study: study.frontier.table),
            files.figure(self.plot, draw),
            *files.drawings(self.report),
            force=self.force,
        )


def frontier(
    cyber: Cyber,
    physical: Physical,
    *,
    series: Series,
    search: Searching,
    p: OneSize = None,
    tolerance: Tolerance = None,
    trials: TrialCount = 200,
    wanted: Wanted,
    as_json: Json = False,
) -> None:
    """Find what more cable, money or links would buy.

    Plans are optimised from the least that would do up to the budget, stored, and compared with the simple
    strategies. The searches share --seconds. With --model flow, they grow from no links at all.

    Example: designer frontier backbone grid --name step --k 2 --plot chart.png

    Example: designer frontier backbone grid --name few --model flow --centre Berlin
    """
    from designer.optimizer.frontiers import compared, lay_out
    from designer.optimizer.request import Request

    check_count("the number of plans", series.plans, 2, MAX_FRONTIER_PLANS)
    check_trials(trials)
    outputs = wanted.outputs()
    with Workspace(search.hints.encoding) as workspace:
        with storing():
            request = Request(
                **search.arguments(workspace, cyber, physical), name=series.name, p=p, tolerance=tolerance
            )
            for number in range(1, series.plans + 1):
                workspace.store.check_free(f"{series.name}-{number}", "plan", series.replace)
            plans, simple = lay_out(request, series.plans)
        for plan in plans:
            workspace.save_plan(plan, series.replace)
        plans += map(workspace.keep, simple)
        comparison = workspace.save_comparison(compared(request, plans, trials))
        study = workspace.study(comparison, plans)
    output.result(study.frontier.to_dict(), as_json, terminal.frontier(study.frontier))
    output.warn_of_no_centre(comparison.basis, as_json)
    output.remark(f"Stored as {comparison.name}.", "dim")
    if written := outputs.write(study):
        output.remark(files.wrote(*written))
