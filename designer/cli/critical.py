"""The command `critical`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from designer.cli import output
from designer.cli.options import Jobs, Json, PlanName
from designer.cli.workspace import Workspace
from designer.errors.limits import MAX_CRITICAL_NODES, check_count
from designer.export.files import check_writable
from designer.report import terminal

_SHOWN = 15


def critical(
    plan: PlanName,
    top: Annotated[
        int | None, Option(metavar="N", help=f"How many to print. [default: {_SHOWN}; all in JSON]")
    ] = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the whole ranking as CSV.")] = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Rank nodes by the loss that each one's failure causes.

    Example: designer critical even --top 5
    """
    import designer
    from designer.export.tables import write_table
    from designer.results.critical import CriticalNode

    if top is not None:
        check_count("--top", top, 1, MAX_CRITICAL_NODES)
    if csv:
        check_writable(csv)
    with Workspace() as workspace:
        ranking = designer.critical(workspace.store.plan(plan), jobs=jobs)
    nodes = CriticalNode.rows(ranking[: top or (None if as_json else _SHOWN)])
    output.result({"plan": plan, "nodes": nodes}, as_json, terminal.critical(nodes))
    if csv:
        write_table(ranking, csv)
