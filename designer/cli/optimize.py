"""The command `optimize`."""

from typing import Annotated

from typer import Option

import designer
from designer.cli import output
from designer.cli.grouping import group
from designer.cli.groups import Autonomy, Budget, Naming, Rules, Threats
from designer.cli.options import Cyber, Encoding, EstimateCoordinates, Jobs, Json, Physical, Seed
from designer.cli.workspace import Workspace, storing
from designer.report import terminal


@group("Budget")
class Additions:
    """What is built already, and how much more may be."""

    budget: Budget
    add: Annotated[int | None, Option(metavar="N", help="The budget as links beyond those kept.")] = None
    keep: Annotated[
        str | None,
        Option(metavar="PLAN", help="Links that are built already. They count towards the budget."),
    ] = None


@group("Constraints")
class Constraints:
    """What a plan must keep to, under the names that the library gives them."""

    cyber_ports: Annotated[int | None, Option(metavar="N", help="The most links on a cyber node.")] = None
    physical_ports: Annotated[int | None, Option(metavar="N", help="The most on a physical node.")] = None
    max_km: Annotated[float | None, Option(metavar="D", help="The longest new link.")] = None
    estimate_coordinates: EstimateCoordinates = False


@group("Search")
class Effort:
    """How long to search, likewise."""

    seconds: Annotated[
        float | None, Option(metavar="N", help="The time to search for. [default: 60, unless --steps]")
    ] = None
    steps: Annotated[
        int | None, Option(metavar="N", help="Stop after N steps; with the seed, this fixes the plan.")
    ] = None
    seed: Seed = 0
    jobs: Jobs = None


def optimize(
    cyber: Cyber,
    physical: Physical,
    naming: Naming,
    additions: Additions,
    constraints: Constraints,
    threats: Threats,
    rules: Rules,
    autonomy: Autonomy,
    effort: Effort,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Search for the most robust plan, and store it.

    Ctrl-C ends the search early and stores the best plan so far.

    Example: designer optimize backbone grid --name best --k 2 --cyber-ports 75

    Example: designer optimize backbone grid --name next --keep built --add 10
    """
    attacks, keep = threats.attacks(encoding), additions.keep
    with storing(), Workspace(encoding) as workspace:
        networks = workspace.network(cyber), workspace.network(physical)
        workspace.store.check_free(naming.name, "plan", naming.replace)
        kept = workspace.store.plan(keep) if keep is not None else designer.Plan(*networks, [])
        found = designer.optimize(
            *networks,
            **vars(additions.budget) | vars(constraints) | vars(effort),
            add=additions.add,
            keep=autonomy.given_to(kept, effort.seed),
            attacks=attacks,
            model=rules.model,
            name=naming.name,
        )
        document = workspace.save_plan(found.plan, naming.replace) | found.to_dict()
    output.result(document, as_json, terminal.optimization(found))
