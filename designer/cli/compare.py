"""The command `compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import AttackFlags, JudgingModelFlags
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
from designer.errors import InputError
from designer.jobs.workspace import Workspace
from designer.report import terminal
from designer.report.cautions import cautions


@group("Trials")
class TrialFlags:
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
class CompareOutput:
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
    attacks: AttackFlags,
    model: JudgingModelFlags,
    p: OneSize = None,
    trials: TrialFlags,
    running: Running,
    wanted: CompareOutput,
    as_json: Json = False,
) -> None:
    """Rank plans by how well they survive the same attacks.

    Example: designer compare even near --attack all --report report.html

    Example: designer compare --cyber sample:germany-backbone --physical sample:germany-grid --k 2

    Example: designer compare even near --model flow --centre Berlin
    """
    from designer.jobs.compare import CompareJob
    from designer.report.study import Study

    one_line.check_against(names)
    if one_line.no_store and running.engine == "cypher":
        raise InputError("--engine cypher runs in the database, so it cannot go with --no-store.")
    if wanted.built is not None and (one_line.no_store or not wanted.report):
        raise InputError("--built names a stored plan for the page, so it needs --report and the database.")
    outputs = files.OutputFiles[Study](
        files.table(wanted.csv, lambda study: study.comparison.table, lambda study: study.comparison.metrics),
        files.table(wanted.curves, lambda study: study.comparison.curves),
        *files.drawings(wanted.report, wanted.plot),
        force=wanted.force,
    )
    is_drawn = bool(wanted.report or wanted.plot)
    job = CompareJob(
        list(dict.fromkeys(names or ())),
        attacks.threats(one_line.hints.encoding, p),
        model.choice(),
        **vars(trials),
        theory=wanted.theory or is_drawn,
        engine=running.engine,
        jobs=running.jobs,
        scheduler=running.scheduler,
        replays=not running.no_check,
        built=wanted.built,
    )
    with Workspace(one_line.hints.encoding, saves=not one_line.no_store) as workspace:
        if not names:
            plans = one_line.plans(workspace, trials.seed)
            job = replace(job, plans=plans, arguments=one_line.arguments(), stores_plans=True)
        result, plans = job.run(workspace)
        study = Study.of(result, plans, wanted.built, workspace) if wanted.report else Study(result, plans)
    output.result({"name": result.name, **result.to_dict()}, as_json, terminal.comparison(result))
    output.warn(*cautions(result) if as_json else ())
    output.warn_beside_json(result.model, result.basis, as_json)
    if result.name:
        output.remark(f"Stored as {result.name}.", "dim")
    outputs.write(study)
    if is_drawn:
        output.remark(files.wrote(wanted.report, wanted.plot))
