"""The command `compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from designer.cli import output
from designer.cli.one_line import OneLine
from designer.cli.options import (
    Attacks,
    Distribution,
    Encoding,
    Engine,
    EstimateCoordinates,
    Fail,
    Jobs,
    Json,
    K,
    Layer,
    Links,
    Seed,
    chosen_attacks,
)
from designer.cli.report import Plot, check_paths, write_files
from designer.cli.workspace import Workspace
from designer.errors import InputError
from designer.export.files import check_writable
from designer.report import terminal

_File = Path | None


def compare(
    names: Annotated[list[str] | None, Argument(metavar="PLAN", help="Stored plans.")] = None,
    cyber: Annotated[
        str | None, Option(metavar="SOURCE", help="In place of plans: the cyber network.")
    ] = None,
    physical: Annotated[str | None, Option(metavar="SOURCE", help="The physical network.")] = None,
    cyber_nodes: Annotated[_File, Option(metavar="FILE", help="The cyber network's node table.")] = None,
    physical_nodes: Annotated[
        _File, Option(metavar="FILE", help="The physical network's node table.")
    ] = None,
    encoding: Encoding = None,
    k: K = None,
    links: Links = None,
    strategies: Annotated[
        list[str] | None,
        Option(
            "--strategy", metavar="NAME", help="A strategy to try; repeat it. [default: the paper's three]"
        ),
    ] = None,
    distribution: Distribution = None,
    estimate_coordinates: EstimateCoordinates = False,
    trials: Annotated[int, Option(metavar="N", help="Orders of attack that each plan meets.")] = 200,
    points: Annotated[int, Option(metavar="N", help="Values of p on a curve.")] = 101,
    layouts: Annotated[
        int, Option(metavar="N", help="Draws of each randomised plan to share the trials.")
    ] = 1,
    seed: Seed = 0,
    attacks: Attacks = None,
    fail: Fail = None,
    layer: Layer = "cyber",
    min_share: Annotated[
        float, Option(metavar="SHARE", help="What each layer must keep to count as standing.")
    ] = 0.05,
    theory: Annotated[
        bool, Option("--theory", help="Add what theory predicts. --report and --plot imply it.")
    ] = False,
    engine: Engine = "native",
    no_check: Annotated[
        bool, Option("--no-check", help="Do not replay one cascade a plan in Cypher.")
    ] = False,
    no_store: Annotated[bool, Option("--no-store", help="Use no database, and keep nothing.")] = False,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run the trials on this Dask cluster.")
    ] = None,
    csv: Annotated[_File, Option(metavar="FILE", help="Write the ranking as CSV.")] = None,
    curves: Annotated[_File, Option(metavar="FILE", help="Write the survival curves as CSV.")] = None,
    page: Annotated[
        _File, Option("--report", metavar="FILE", help="Write a report as one self-contained .html file.")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Rank plans by how well they survive the same attacks.

    Example: designer compare even near --trials 500 --report report.html

    Example: designer compare --cyber sample:germany-backbone --physical sample:germany-grid --k 2
    """
    import designer
    from designer.robustness.ranking import check_numbers

    check_numbers(trials, points, seed, layouts, min_share)  # Refuses bad numbers before anything is stored.
    threats = chosen_attacks(attacks, fail, layer)
    one_line = OneLine(
        cyber=cyber,
        physical=physical,
        cyber_nodes=cyber_nodes,
        physical_nodes=physical_nodes,
        encoding=encoding,
        k=k,
        links=links,
        strategy=strategies,
        distribution=distribution,
        estimate_coordinates=estimate_coordinates,
        no_store=no_store,
    )
    one_line.check_against(names)
    if no_store and engine == "cypher":
        raise InputError("--engine cypher runs in the database, so it cannot go with --no-store.")
    for path in filter(None, (csv, curves)):
        check_writable(path)
    check_paths(page, plot)
    with Workspace(encoding) as workspace:
        if names:
            plans = [workspace.store.plan(name) for name in dict.fromkeys(names)]
        else:
            plans = one_line.plans(workspace, seed)
        result = designer.compare(
            plans,
            trials=trials,
            points=points,
            seed=seed,
            layouts=layouts,
            attacks=threats,
            min_share=min_share,
            theory=bool(theory or page or plot),
            engine=engine,
            store=None if no_store or (no_check and engine == "native") else workspace.store,
            jobs=jobs,
            scheduler=scheduler,
        )
        if not names:
            result = result.made_with(tuple(one_line.arguments()))
        stored_as = None if no_store else workspace.store.save_result("comparison", result.to_dict())
    result = result.stored_as(stored_as)
    output.result(result.to_dict(), as_json, terminal.comparison(result))
    if stored_as:
        output.remark(f"Stored as {stored_as}.", "dim")
    if csv or curves:
        from designer.export.tables import write_table

        for table, file in ((result.table, csv), (result.curves, curves)):
            if file:
                write_table(table, file)
    if page or plot:
        from designer.report.study import Study

        output.remark(f"Wrote {' and '.join(write_files(Study(result, plans), page, plot))}.")
