"""The commands `optimize` and `frontier`, which search for plans."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from designer.cli import files, options, output
from designer.cli.grouping import OUTPUT, group, takes, writes
from designer.cli.groups import ModelFlags, PlanNaming, SlowModelFlags
from designer.cli.searching import Searching
from designer.jobs.workspace import Workspace, storing
from designer.report import cautions, terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer.report.study import Study


def optimize(
    cyber: options.Cyber,
    physical: options.Physical,
    naming: PlanNaming,
    search: Searching,
    model: ModelFlags,
    as_json: options.Json = False,
) -> None:
    """Search for the most robust plan, and store it.

    Ctrl-C ends the search early and stores the best plan so far.

    Example: designer optimize backbone grid --name best --total-km 60000 --attack all

    Example: designer optimize backbone grid --name next --keep built --add 10
    """
    from designer.jobs.optimize import OptimizeJob

    with storing(), Workspace(search.hints.encoding) as workspace:
        found = OptimizeJob(search.request(workspace, cyber, physical, model), **vars(naming)).run(workspace)
        document = workspace.store.describe(naming.name) | output.plan_facts(found.plan)
    output.result(document | found.to_dict(), as_json, terminal.optimization(found))
    if as_json:
        output.warn(*cautions.of_search(found))
    output.warn_beside_json(found.model, found.basis, as_json)


@group("Storing")
class Series:
    """The names and the number of the new plans."""

    name: Annotated[str, takes("PREFIX", "The plans are PREFIX-1, PREFIX-2 and so on.")]
    replace: options.Replace = False
    plans: Annotated[int, takes("N", "How many budgets to try.")] = 6


@group(OUTPUT)
class FrontierOutput:
    """The files to write, besides the printed table."""

    csv: Annotated[Path | None, writes("Write the table as CSV.")] = None
    plot: Annotated[Path | None, writes("Draw the chart to a .png, .svg or .pdf file.")] = None
    report: options.Report = None
    force: options.Force = False

    def outputs(self) -> files.OutputFiles[Study]:
        """Return the files to write, after a check of their paths."""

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
    cyber: options.Cyber,
    physical: options.Physical,
    *,
    series: Series,
    search: Searching,
    model: SlowModelFlags,
    p: options.OneSize = None,
    trials: options.TrialCount = 200,
    wanted: FrontierOutput,
    as_json: options.Json = False,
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
        study = Study.of(found.comparison, plans, None, workspace)
    output.result(found.to_dict(), as_json, terminal.frontier(found))
    if as_json:
        output.warn(*cautions.of_plan(found.comparison, found.knee))
    output.warn_beside_json(found.comparison.model, found.comparison.basis, as_json)
    output.remark(f"Stored as {found.comparison.name}.", "dim")
    outputs.write_and_remark(study)
