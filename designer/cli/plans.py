"""The commands `allocate` and `diff`, which make a plan and list what it takes to build."""

from pathlib import Path
from typing import Annotated

import designer
from designer.cli import files, options, output
from designer.cli.grouping import argument, group, switch, takes, writes
from designer.cli.groups import AttackFlags, Autonomy, LinkBudget, PlanNaming, SlowModelFlags, StrategyOptions
from designer.cli.hints import PairHints
from designer.errors import InputError
from designer.jobs.workspace import Workspace, storing
from designer.report import terminal

_COLUMNS_HELP = (
    "Its columns: the cyber node, the physical node and perhaps the direction. "
    "Or four: a supporter, its dependent, and the layer of each."
)


@group("Strategy")
class LayoutFlags:
    """A strategy or a file that says where the links go."""

    strategy: Annotated[
        str | None, takes("NAME", "regular, random, unidirectional, degree, betweenness or nearest.")
    ] = None
    links_file: Annotated[
        Path | None, takes("FILE", "Take the links from a table: cyber,physical,direction.", "--from")
    ] = None
    columns: Annotated[str | None, takes("NAMES", _COLUMNS_HELP)] = None
    layers: Annotated[
        str | None, takes("CYBER,PHYSICAL", "With four columns: what it calls the two layers.")
    ] = None
    seed: options.Seed = 0
    ordered: Annotated[bool, switch("For regular: keep the nodes in file order.")] = False
    strategy_options: StrategyOptions
    along: options.Along = None


def allocate(
    cyber: options.Cyber,
    physical: options.Physical,
    naming: PlanNaming,
    layout: LayoutFlags,
    budget: LinkBudget,
    autonomy: Autonomy,
    autonomous_unlinked: Annotated[
        bool, switch("Make every node that no link supports autonomous.", topic="Autonomous nodes")
    ] = False,
    *,
    hints: PairHints,
    as_json: options.Json = False,
) -> None:
    """Lay out links between two networks, and store the plan.

    Example: designer allocate backbone grid --name even --strategy regular --k 2
    """
    from designer.allocator.feeders import with_feeders
    from designer.cascade import model_spec

    keywords = {"ordered": layout.ordered, **vars(layout.strategy_options)}
    if (layout.strategy is None) == (layout.links_file is None):
        raise InputError("give either --strategy with a budget, or --from with a file of links.")
    feeders = keywords.pop("feeders")
    estimate = feeders is not None and keywords.pop("estimate_coordinates")
    if layout.links_file and (budget != LinkBudget() or any(keywords.values())):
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
            columns, layers = options.words(layout.columns), options.words(layout.layers)
            plan = designer.read_plan(
                *networks, layout.links_file, encoding=hints.encoding, columns=columns, layers=layers
            )
            plan = with_feeders(plan, feeders, estimate)
        else:
            keywords |= vars(budget) | vars(layout.strategy_options)
            plan = designer.allocate(*networks, str(layout.strategy), seed=layout.seed, **keywords)
        if layout.along:
            plan = designer.with_along(plan, layout.along, encoding=hints.encoding)
        plan = autonomy.given_to(plan, layout.seed, autonomous_unlinked).renamed(naming.name)
        workspace.save_plan(plan, naming.replace)
        facts = workspace.store.describe(plan.name)
    document = facts | output.plan_facts(plan) | output.warn_of_losses(model_spec("giant")(plan))
    output.result(document, as_json, terminal.plan(facts, plan))


def diff(
    old: Annotated[str, argument("OLD", "The stored plan that is built.")],
    new: Annotated[str, argument("NEW", "The stored plan to reach.")],
    *,
    candidates: options.Candidates = None,
    attacks: AttackFlags,
    model: SlowModelFlags,
    trials: options.TrialCount = 200,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    encoding: options.Encoding = None,
    path: Annotated[
        Path | None, writes("Write a .csv, .tsv, .xlsx or .geojson file.", "--output", "-o")
    ] = None,
    force: options.Force = False,
    as_json: options.Json = False,
) -> None:
    """List the links to build, in the order that buys the most soonest.

    If NEW was optimised, its attacks, its model and its candidates' costs are the defaults.

    Example: designer diff today next --output build.xlsx
    """
    from designer.export.geojson import check_mappable
    from designer.jobs.diff import DiffJob
    from designer.report.workbooks import check_build_path, write_build_list

    outputs = files.OutputFiles(files.File(path, write_build_list, check_build_path), force=force)
    with Workspace() as workspace:
        target = workspace.plan(new)
        if path and path.suffix.lower() == ".geojson":
            check_mappable(target)
        threats = attacks.threats(encoding)
        job = DiffJob(old, target, threats, model.choice(), candidates, trials, seed, jobs=jobs)
        found = job.run(workspace)
    output.result(found.to_dict(), as_json, terminal.build_list(found, with_all=path is None))
    output.warn_beside_json(found.model, found.basis, as_json)
    outputs.write_and_remark(found)
