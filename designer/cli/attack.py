"""The command `attack`."""

from typing import Annotated

from typer import Option

import designer
from designer.cli import files, output
from designer.cli.cascade import CascadeOutput, store_cascade
from designer.cli.grouping import group
from designer.cli.groups import AllRules, default_layer, usual_engine
from designer.cli.options import Jobs, Json, OneEngine, PlanName, Seed, UsualLayer
from designer.cli.workspace import Workspace
from designer.report import terminal


@group("Failures")
class Reach:
    """What the attacker may take."""

    size: Annotated[int, Option(metavar="N", help="How many fail together.")]
    layer: UsualLayer = None
    rules: AllRules


@group("Search")
class Effort:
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
    reach: Reach,
    effort: Effort,
    engine: OneEngine = None,
    wanted: CascadeOutput,
    as_json: Json = False,
) -> None:
    """Find the nodes whose joint failure does the most harm.

    If every set can be tried in the time, the result is proved. Otherwise a worse set may exist.

    Example: designer attack even --size 5

    Example: designer attack even --size 2 --layer physical-edges
    """
    from designer.results.cascade import CascadeOptions

    outputs, model = wanted.outputs(), reach.rules.arguments()
    layer, engine = default_layer(reach.layer, model["model"]), usual_engine(engine, model["model"])
    with Workspace() as workspace:
        store = workspace.store
        target = store.plan(plan)
        found = designer.worst_attack(
            target, reach.size, layer=layer, **vars(effort), **model, engine=engine, store=store
        )
        named = designer.Attack("nodes", "any", tuple(f"{each.layer}:{each.id}" for each in found.targets))
        options = CascadeOptions(str(named), None, effort.seed, engine, **model)
        name, _ = store_cascade(workspace, found.cascade, options)
    document = {"name": name, **found.to_dict(), **output.warn_of_losses(target, **model)}
    output.result(document, as_json, terminal.worst_attack(found, wanted.ids))
    output.warn_of_no_centre(found.cascade.basis, as_json)
    if written := outputs.write(found.cascade):
        output.remark(files.wrote(*written))
