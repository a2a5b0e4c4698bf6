"""The command `allocate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import designer
from designer.cli import output
from designer.cli.grouping import group
from designer.cli.groups import Autonomy, LinkBudget, PlanNaming, StrategyOptions
from designer.cli.hints import PairHints
from designer.cli.options import Cyber, Json, Physical, Seed, words
from designer.errors import InputError
from designer.jobs.workspace import Workspace, storing
from designer.report import terminal


@group("Strategy")
class LayoutFlags:
    """A strategy or a file that says where the links go."""

    strategy: Annotated[
        str | None,
        Option(metavar="NAME", help="regular, random, unidirectional, degree, betweenness or nearest."),
    ] = None
    links_file: Annotated[
        Path | None,
        Option("--from", metavar="FILE", help="Take the links from a table: cyber,physical,direction."),
    ] = None
    columns: Annotated[
        str | None,
        Option(
            metavar="NAMES",
            help="Its columns: the cyber node, the physical node and perhaps the direction. "
            "Or four: a supporter, its dependent, and the layer of each.",
        ),
    ] = None
    layers: Annotated[
        str | None, Option(metavar="CYBER,PHYSICAL", help="With four columns: what it calls the two layers.")
    ] = None
    seed: Seed = 0
    ordered: Annotated[bool, Option("--ordered", help="For regular: keep the nodes in file order.")] = False
    options: StrategyOptions


def allocate(
    cyber: Cyber,
    physical: Physical,
    naming: PlanNaming,
    layout: LayoutFlags,
    budget: LinkBudget,
    autonomy: Autonomy,
    autonomous_unlinked: Annotated[
        bool,
        Option(
            "--autonomous-unlinked",
            help="Make every node that no link supports autonomous.",
            rich_help_panel="Autonomous nodes",
        ),
    ] = False,
    *,
    hints: PairHints,
    as_json: Json = False,
) -> None:
    """Lay out links between two networks, and store the plan.

    Example: designer allocate backbone grid --name even --strategy regular --k 2
    """
    from designer.cascade import model_spec

    options = {"ordered": layout.ordered, **vars(layout.options)}
    if (layout.strategy is None) == (layout.links_file is None):
        raise InputError("give either --strategy with a budget, or --from with a file of links.")
    if layout.links_file and (budget != LinkBudget() or any(options.values())):
        raise InputError(
            "--from takes the links as they are, so it goes with no budget and no strategy's option."
        )
    if not layout.links_file and (layout.columns or layout.layers):
        raise InputError(
            "--columns and --layers go with --from. A network takes --cyber-columns and the like."
        )
    with storing(), Workspace(hints.encoding) as workspace:
        networks = hints.networks(cyber, physical, workspace)
        if layout.links_file:
            plan = designer.read_plan(
                *networks,
                layout.links_file,
                encoding=hints.encoding,
                columns=words(layout.columns),
                layers=words(layout.layers),
            )
        else:
            plan = designer.allocate(
                *networks, str(layout.strategy), seed=layout.seed, **vars(budget) | options
            )
        plan = autonomy.given_to(plan, layout.seed, autonomous_unlinked).renamed(naming.name)
        workspace.save_plan(plan, naming.replace)
        facts = workspace.store.describe(plan.name)
    document = facts | output.plan_facts(plan) | output.warn_of_losses(model_spec("giant")(plan))
    output.result(document, as_json, terminal.plan(facts, plan))
