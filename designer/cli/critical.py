"""The command `critical`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import designer
from designer.cli import files, output
from designer.cli.groups import AllRules
from designer.cli.options import OUTPUT, Force, Jobs, Json, Layer, PlanName, file_option
from designer.cli.workspace import Workspace
from designer.errors.limits import MAX_NODES, check_count
from designer.report import terminal

_SHOWN = 15


def critical(
    plan: PlanName,
    *,
    layer: Layer = "both",
    rules: AllRules,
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
    from designer.cascade import model_spec
    from designer.results.critical import CriticalNode

    if top is not None:
        check_count("--top", top, 1, MAX_NODES)
    outputs = files.Files[Any](files.table(csv, lambda ranking: ranking), force=force)
    with Workspace() as workspace:
        target = workspace.store.plan(plan)
    model = rules.arguments()
    losses, basis = output.warn_of_losses(target, **model), model_spec(**model)(target).basis
    ranking = designer.critical(target, layer=layer, **model, jobs=jobs)
    nodes = CriticalNode.rows(ranking[: top or (None if as_json else _SHOWN)])
    output.result(
        {"plan": plan, "nodes": nodes, **losses, **({"basis": basis} if basis else {})},
        as_json,
        terminal.critical(nodes, basis),
    )
    output.warn_of_no_centre(basis, as_json)
    outputs.write(ranking)
