"""The command `compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import designer
from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import AllRules, Threats
from designer.cli.one_line import OneLine
from designer.cli.options import (
    OUTPUT,
    Built,
    Engine,
    Force,
    Jobs,
    Json,
    OneSize,
    Plot,
    Report,
    Seed,
    TrialCount,
    file_option,
)
from designer.cli.workspace import Workspace
from designer.errors import InputError
from designer.report import terminal
from designer.report.cautions import cautions


@group("Trials")
class Trials:
    """The numbers that decide a comparison, under the names that the library gives them."""

    trials: TrialCount = 200
    points: Annotated[int, Option(metavar="N", help="Values of p on a curve.")] = 101
    layouts: Annotated[
        int, Option(metavar="N", help="Draws of each randomised plan to share the trials.")
    ] = 1
    seed: Seed = 0
    min_share: Annotated[
        float, Option(metavar="SHARE", help="What each layer must keep to count as standing.")
    ] = 0.05


@group("Running")
class Running:
    """Where the trials run, which changes no number."""

    engine: Engine = "native"
    no_check: Annotated[bool, Option("--no-check", help="Do not replay one cascade a plan in Cypher.")] = (
        False
    )
    jobs: Jobs = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run the trials on this Dask cluster.")
    ] = None


@group(OUTPUT)
class Wanted:
    """What is wanted besides the ranking."""

    theory: Annotated[
        bool, Option("--theory", help="Add what theory predicts. --report and --plot imply it.")
    ] = False
    csv: Annotated[Path | None, file_option("Write the ranking as CSV.")] = None
    curves: Annotated[Path | None, file_option("Write the survival curves as CSV.")] = None
    report: Report = None
    built: Built = None
    plot: Plot = None
    force: Force = False


def compare(
    names: Annotated[list[str] | None, Argument(metavar="PLAN", help="Stored plans.")] = None,
    *,
    one_line: OneLine,
    threats: Threats,
    rules: AllRules,
    p: OneSize = None,
    trials: Trials,
    running: Running,
    wanted: Wanted,
    as_json: Json = False,
) -> None:
    """Rank plans by how well they survive the same attacks.

    Example: designer compare even near --attack all --report report.html

    Example: designer compare --cyber sample:germany-backbone --physical sample:germany-grid --k 2

    Example: designer compare even near --model flow --centre Berlin
    """
    from designer.cascade import check_engine, model_spec
    from designer.optimizer.build_order import check_comparable
    from designer.report.study import Study
    from designer.robustness.ranking import check_options, check_plans

    check_options(**vars(trials))  # Bad input is refused before anything is stored.
    model = rules.arguments()
    attacks, ready = threats.attacks(one_line.hints.encoding, model["model"]), model_spec(**model)
    one_line.check_against(names)
    if one_line.no_store and running.engine == "cypher":
        raise InputError("--engine cypher runs in the database, so it cannot go with --no-store.")
    if wanted.built is not None and (one_line.no_store or not wanted.report):
        raise InputError("--built names a stored plan for the page, so it needs --report and the database.")
    outputs = files.Files[Study](
        files.table(wanted.csv, lambda study: study.comparison.table),
        files.table(wanted.curves, lambda study: study.comparison.curves),
        *files.drawings(wanted.report, wanted.plot),
        force=wanted.force,
    )
    is_drawn = bool(wanted.report or wanted.plot)
    is_unchecked = one_line.no_store or (running.no_check and running.engine == "native")
    with Workspace(one_line.hints.encoding) as workspace:
        stored = [workspace.store.plan(name) for name in dict.fromkeys(names or ())]
        plans = stored or one_line.plans(workspace, trials.seed)
        checked = ready.threats(plans, attacks, p)
        check_plans(plans, ready)
        check_engine(running.engine, None if is_unchecked else workspace.store, ready)
        if wanted.built is not None:
            check_comparable(workspace.store.plan(wanted.built), plans[0])
        plans = plans if stored or one_line.no_store else list(map(workspace.keep, plans))
        result = designer.compare(
            plans,
            **vars(trials),
            attacks=checked,
            **model,
            theory=wanted.theory or is_drawn,
            engine=running.engine,
            store=None if is_unchecked else workspace.store,
            jobs=running.jobs,
            scheduler=running.scheduler,
        ).made_with(() if stored else one_line.arguments())
        result = result.stored_as(None) if one_line.no_store else workspace.save_comparison(result)
        study = workspace.study(result, plans, wanted.built) if wanted.report else Study(result, plans)
    output.result(result.to_dict(), as_json, terminal.comparison(result))
    output.warn(*cautions(result) if as_json else ())
    output.warn_of_no_centre(result.basis, as_json)
    if result.name:
        output.remark(f"Stored as {result.name}.", "dim")
    outputs.write(study)
    if is_drawn:
        output.remark(files.wrote(wanted.report, wanted.plot))
