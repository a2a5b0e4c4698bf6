"""The command `critical`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from designer.cli import files, output
from designer.cli.groups import JudgingModelFlags
from designer.cli.options import OUTPUT, Force, Jobs, Json, Layer, PlanName, file_option
from designer.errors.limits import MAX_NODES, check_count
from designer.jobs.workspace import Workspace
from designer.report import terminal

_SHOWN = 15


def critical(
    plan: PlanName,
    *,
    layer: Layer = "both",
    model: JudgingModelFlags,
    top: Annotated[
        int | None,
        Option(
            metavar="N", help=f"How many to print. [default: {_SHOWN}; all in JSON]", rich_help_panel=OUTPUT
        ),
    ] = None,
    csv: Annotated[Path | None, file_option("Write the whole ranking as CSV.")] = None,
    jobs: Jobs = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Rank nodes, edges or links by the loss that each causes.

    Example: designer critical even --top 5

    Example: designer critical even --layer edges
    """
    from designer.jobs.contingencies import CriticalJob
    from designer.results.critical import CriticalNode

    if top is not None:
        check_count("--top", top, 1, MAX_NODES)
    outputs = files.OutputFiles[Any](files.table(csv, lambda ranking: ranking), force=force)
    with Workspace() as workspace:
        ranking, judged = CriticalJob(plan, model.choice(), layer, jobs).run(workspace)
    nodes, basis = CriticalNode.rows(ranking[: top or (None if as_json else _SHOWN)]), judged.basis
    document = {
        "plan": plan,
        "nodes": nodes,
        **output.warn_of_losses(judged),
        **({"basis": basis} if basis else {}),
    }
    output.result(document, as_json, terminal.critical(nodes, judged.spec.description, basis))
    output.warn_beside_json(judged.spec.name, basis, as_json)
    outputs.write(ranking)
