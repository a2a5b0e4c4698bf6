"""The command `optimize`."""

from typing import Annotated

from typer import Option

from designer.cli import options, output
from designer.cli.workspace import Workspace, storing
from designer.report import terminal


def optimize(
    cyber: options.Cyber,
    physical: options.Physical,
    name: options.Name,
    k: options.K = None,
    links: options.Links = None,
    add: Annotated[int | None, Option(metavar="N", help="The budget as links beyond those kept.")] = None,
    keep: Annotated[
        str | None,
        Option(metavar="PLAN", help="Links that are built already. They count towards the budget."),
    ] = None,
    cyber_ports: Annotated[int | None, Option(metavar="N", help="The most links on a cyber node.")] = None,
    physical_ports: Annotated[int | None, Option(metavar="N", help="The most on a physical node.")] = None,
    max_km: Annotated[float | None, Option(metavar="D", help="The longest new link.")] = None,
    estimate_coordinates: options.EstimateCoordinates = False,
    attacks: options.Attacks = None,
    fail: options.Fail = None,
    layer: options.Layer = "cyber",
    autonomous: options.Autonomous = None,
    autonomous_count: options.AutonomousCount = 0,
    autonomous_by: options.AutonomousBy = "degree",
    autonomous_layer: options.AutonomousLayer = "both",
    seconds: Annotated[
        float | None, Option(metavar="N", help="The time to search for. [default: 60, unless --steps]")
    ] = None,
    steps: Annotated[
        int | None, Option(metavar="N", help="Stop after N steps; with the seed, this fixes the plan.")
    ] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    encoding: options.Encoding = None,
    replace: options.Replace = False,
    as_json: options.Json = False,
) -> None:
    """Search for the most robust plan, and store it.

    Ctrl-C ends the search early and stores the best plan so far.

    Example: designer optimize backbone grid --name best --k 2 --cyber-ports 75

    Example: designer optimize backbone grid --name next --keep built --add 10
    """
    import designer

    threats = options.chosen_attacks(attacks, fail, layer)
    with storing(), Workspace(encoding) as workspace:
        networks = workspace.network(cyber), workspace.network(physical)
        workspace.store.check_free(name, "plan", replace)
        kept = designer.with_autonomous(
            workspace.store.plan(keep) if keep is not None else designer.Plan(*networks, []),
            autonomous or (),
            count=autonomous_count,
            by=autonomous_by,
            layer=autonomous_layer,
            seed=seed,
        )
        found = designer.optimize(
            *networks,
            k=k,
            links=links,
            add=add,
            keep=kept,
            cyber_ports=cyber_ports,
            physical_ports=physical_ports,
            max_km=max_km,
            estimate_coordinates=estimate_coordinates,
            attacks=threats,
            seconds=seconds,
            steps=steps,
            seed=seed,
            name=name,
            jobs=jobs,
        )
        document = workspace.save_plan(found.plan, replace) | found.to_dict()
    output.result(document, as_json, terminal.optimization(found))
