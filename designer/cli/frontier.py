"""The command `frontier`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import SlowModelFlags
from designer.cli.options import (
    OUTPUT,
    Cyber,
    Force,
    Json,
    OneSize,
    Physical,
    Replace,
    Report,
    TrialCount,
    file_option,
)
from designer.cli.searching import Searching
from designer.jobs.workspace import Workspace, storing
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
class FrontierOutput:
    """What is wanted besides the table."""

    csv: Annotated[Path | None, file_option("Write the table as CSV.")] = None
    plot: Annotated[Path | None, file_option("Draw the chart to a .png, .svg or .pdf file.")] = None
    report: Report = None
    force: Force = False

    def outputs(self) -> files.OutputFiles[Study]:
        """Check the paths."""

        def draw(study: Study) -> Figure:
            from designer.report.figures.frontier import frontier_figure

            return frontier_figure(study.frontier)

        return files.OutputFiles(
            files.table(self.csv, lambda study: study.frontier.table, lambda study: study.comparison.metrics),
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
    model: SlowModelFlags,
    p: OneSize = None,
    trials: TrialCount = 200,
    wanted: FrontierOutput,
    as_json: Json = False,
) -> None:
    """Find what more cable, money or links would buy.

    Plans are optimised from the least that would do up to the budget, stored, and compared with the simple
    strategies and the plan of --keep. The searches share --seconds. With --model flow, they grow from
    no links at all.

    Example: designer frontier backbone grid --name step --k 2 --plot chart.png

    Example: designer frontier backbone grid --name few --model flow --centre Berlin
    """
    from designer.jobs.optimize import FrontierJob
    from designer.report.study import Study

    outputs = wanted.outputs()
    with Workspace(search.hints.encoding) as workspace:
        with storing():
            request = search.request(workspace, cyber, physical, model, p)
        found = FrontierJob(request, **vars(series), trials=trials).run(workspace)
        plans = [point.plan for point in (*found.plans, *found.strategies) if point.plan]
        study = Study.of(comparison := found.comparison, plans, None, workspace)
    output.result(found.to_dict(), as_json, terminal.frontier(found))
    output.warn_beside_json(comparison.model, comparison.basis, as_json)
    output.remark(f"Stored as {comparison.name}.", "dim")
    if written := outputs.write(study):
        output.remark(files.wrote(*written))
