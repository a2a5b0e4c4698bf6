"""The command `attack`."""

from typing import Annotated

from typer import Option

from designer.cli import files, output
from designer.cli.cascade import CascadeOutput
from designer.cli.grouping import group
from designer.cli.groups import JudgingModelFlags
from designer.cli.options import Jobs, Json, OneEngine, PlanName, Seed, UsualLayer
from designer.jobs.workspace import Workspace
from designer.report import terminal


@group("Search")
class AttackEffort:
    """How long to search, under the names that the library gives the options."""

    seconds: Annotated[
        float | None, Option(metavar="N", help="The time to search for. [default: 3, unless --steps]")
    ] = None
    steps: Annotated[
        int | None, Option(metavar="N", help="Stop after N steps; with the seed, this fixes the set.")
    ] = None
    seed: Seed = 0
    jobs: Jobs = None


def attack(
    plan: PlanName,
    *,
    size: Annotated[int, Option(metavar="N", help="How many fail together.", rich_help_panel="Failures")],
    layer: UsualLayer = None,
    model: JudgingModelFlags,
    effort: AttackEffort,
    engine: OneEngine = None,
    wanted: CascadeOutput,
    as_json: Json = False,
) -> None:
    """Find the nodes whose joint failure does the most harm.

    If every set can be tried in the time, the result is proved. Otherwise a worse set may exist.

    Example: designer attack even --size 5

    Example: designer attack even --size 2 --layer physical-edges
    """
    from designer.jobs.contingencies import AttackJob

    outputs, job = wanted.outputs(), AttackJob(plan, size, model.choice(), layer, engine, **vars(effort))
    with Workspace() as workspace:
        found, name = job.run(workspace)
    losses = output.warn_of_losses(job.model.spec()(found.cascade.plan))
    output.result(
        {"name": name, **found.to_dict(), **losses}, as_json, terminal.worst_attack(found, wanted.ids)
    )
    output.warn_beside_json(found.cascade.model, found.cascade.basis, as_json)
    if written := outputs.write(found.cascade):
        output.remark(files.wrote(*written))
