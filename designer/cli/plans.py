"""The command `allocate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from designer.cli import output
from designer.cli.options import (
    Autonomous,
    AutonomousBy,
    AutonomousCount,
    AutonomousLayer,
    Cyber,
    Distribution,
    Encoding,
    EstimateCoordinates,
    Json,
    K,
    Links,
    Name,
    Physical,
    Replace,
    Seed,
)
from designer.cli.workspace import Workspace, storing
from designer.errors import InputError
from designer.report import terminal


def allocate(
    cyber: Cyber,
    physical: Physical,
    name: Name,
    strategy: Annotated[
        str | None,
        Option(metavar="NAME", help="regular, random, unidirectional, degree, betweenness or nearest."),
    ] = None,
    k: K = None,
    links: Links = None,
    links_file: Annotated[
        Path | None,
        Option("--from", metavar="FILE", help="Take the links from a table: cyber,physical,direction."),
    ] = None,
    encoding: Encoding = None,
    seed: Seed = 0,
    ordered: Annotated[bool, Option("--ordered", help="For regular: keep the nodes in file order.")] = False,
    distribution: Distribution = None,
    estimate_coordinates: EstimateCoordinates = False,
    autonomous: Autonomous = None,
    autonomous_count: AutonomousCount = 0,
    autonomous_by: AutonomousBy = "degree",
    autonomous_layer: AutonomousLayer = "both",
    replace: Replace = False,
    as_json: Json = False,
) -> None:
    """Lay out links between two networks, and store the plan.

    Example: designer allocate backbone grid --name even --strategy regular --k 2
    """
    import designer

    if (strategy is None) == (links_file is None):
        raise InputError("give either --strategy with a budget, or --from with a file of links.")
    if links_file and (k is not None or links is not None or ordered or distribution or estimate_coordinates):
        raise InputError(
            "--from takes the links as they are, so it goes with no budget and no strategy's option."
        )
    with storing(), Workspace(encoding) as workspace:
        networks = workspace.network(cyber), workspace.network(physical)
        if links_file:
            plan = designer.read_plan(*networks, links_file, encoding=encoding)
        else:
            plan = designer.allocate(
                *networks,
                str(strategy),
                k=k,
                links=links,
                seed=seed,
                ordered=ordered,
                distribution=distribution,
                estimate_coordinates=estimate_coordinates,
            )
        plan = designer.with_autonomous(
            plan,
            autonomous or (),
            count=autonomous_count,
            by=autonomous_by,
            layer=autonomous_layer,
            seed=seed,
        )
        facts = workspace.save_plan(plan.renamed(name), replace)
    output.result(facts, as_json, terminal.facts(facts))
