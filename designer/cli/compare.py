"""The command `compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from designer.cli import files, output
from designer.cli.grouping import OUTPUT, argument, group, switch, takes, writes
from designer.cli.groups import AttackFlags, JudgingModelFlags
from designer.cli.one_line import OneLine
from designer.cli.options import Built, Engine, Force, Jobs, Json, OneSize, Plot, Report, Seed, TrialCount
from designer.errors import InputError
from designer.jobs.workspace import Workspace
from designer.report import terminal
from designer.report.cautions import cautions


@group("Trials")
class TrialFlags:
    """The settings of the Monte Carlo trials. The fields are keywords of `CompareJob`."""

    trials: TrialCount = 200
    points: Annotated[int, takes("N", "Values of p on a curve.")] = 101
    layouts: Annotated[int, takes("N", "Draws of each randomised plan to share the trials.")] = 1
    seed: Seed = 0
    min_share: Annotated[float, takes("SHARE", "What each layer must keep to count as standing.")] = 0.05


@group("Running")
class Running:
    """Where the trials run. These options do not change the result."""

    engine: Engine = "native"
    no_check: Annotated[bool, switch("Do not replay one cascade a plan in Cypher.")] = False
    jobs: Jobs = None
    scheduler: Annotated[str | None, takes("ADDRESS", "Run the trials on this Dask cluster.")] = None


@group(OUTPUT)
class CompareOutput:
    """What to print and write, besides the ranking."""

    theory: Annotated[bool, switch("Add what theory predicts. --report and --plot imply it.")] = False
    csv: Annotated[Path | None, writes("Write the ranking as CSV.")] = None
    curves: Annotated[
        Path | None, writes("Write the survival curves as CSV; for events, how often each loss is exceeded.")
    ] = None
    by_event: Annotated[Path | None, writes("Write each plan's risk from each event as CSV.")] = None
    report: Report = None
    built: Built = None
    plot: Plot = None
    force: Force = False


def compare(
    names: Annotated[list[str] | None, argument("PLAN", "Stored plans.")] = None,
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

    Example: designer compare today --model supply --attack events:events.csv --value-of-load 10000
    """
    from designer.jobs.compare import CompareJob
    from designer.report.study import Study

    one_line.check_against(names)
    if one_line.no_store and running.engine == "cypher":
        raise InputError("--engine cypher runs in the database, so it cannot go with --no-store.")
    if wanted.built is not None and (one_line.no_store or not wanted.report):
        raise InputError("--built names a stored plan for the page, so it needs --report and the database.")
    if wanted.by_event and not any(each.startswith("events:") for each in attacks.attack or ()):
        raise InputError("--by-event needs --attack events:FILE.")
    outputs = files.OutputFiles[Study](
        files.table(wanted.csv, lambda study: study.comparison.table, lambda study: study.comparison.metrics),
        files.table(wanted.curves, lambda study: study.comparison.curves),
        files.table(wanted.by_event, lambda study: study.comparison.events),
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
    if as_json:
        output.warn(*cautions(result))
    output.warn_beside_json(result.model, result.basis, as_json)
    if result.name:
        output.remark(f"Stored as {result.name}.", "dim")
    outputs.write_and_remark(study)
