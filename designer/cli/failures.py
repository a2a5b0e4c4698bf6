"""The commands `cascade`, `attack` and `critical`, which study the failures of one plan."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from designer.cli import files, options, output
from designer.cli.grouping import OUTPUT, group, switch, takes, writes
from designer.cli.groups import JudgingModelFlags, Targets
from designer.errors import quoted
from designer.errors.limits import MAX_NODES, check_count
from designer.jobs.workspace import Workspace
from designer.report import terminal
from designer.report.story import failure_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer import Cascade

_SHOWN = 15
_SECONDS_HELP = "The time to search for. [default: 3, unless --steps]"


@group("Failures")
class OneAttack:
    """One attack, and its size."""

    p: Annotated[float | None, takes("P", "The share of nodes that the attack spares.")] = None
    attack: Annotated[str | None, takes("ATTACK", f"{options.ATTACKS}. [default: random]")] = None
    scenario: Annotated[
        str | None, takes("NAME", "Which scenario or event of the table. [default: the first trial's]")
    ] = None
    targets: Targets
    encoding: options.Encoding = None


@group(OUTPUT)
class CascadeOutput:
    """What to print and write about a cascade, besides the numbers of failures."""

    ids: Annotated[bool, switch("List all the nodes that fail in each stage.")] = False
    csv: Annotated[
        Path | None, writes("Write the failed nodes as CSV; for flow, the steps; for an event, its periods.")
    ] = None
    plot: Annotated[Path | None, writes("Draw the cascade to a .png, .svg or .pdf file.")] = None
    force: options.Force = False

    def outputs(self) -> files.OutputFiles[Cascade]:
        """Return the files to write, after a check of their paths."""

        def draw(found: Cascade) -> Figure:
            from designer.report.figures.cascade import cascade_figure

            return cascade_figure(found)

        table = files.table(self.csv, failure_table)
        return files.OutputFiles(table, files.figure(self.plot, draw), force=self.force)


def cascade(
    plan: options.PlanName,
    *,
    attack: OneAttack,
    model: JudgingModelFlags,
    seed: options.Seed = 0,
    engine: options.OneEngine = None,
    wanted: CascadeOutput,
    as_json: options.Json = False,
) -> None:
    """Attack a plan, and show the failures stage by stage.

    Example: designer cascade even --p 0.8 --seed 1 --ids

    Example: designer cascade even --fail Berlin --fail Hamburg--Kiel

    Example: designer cascade even --model flow --centre Berlin --p 0.95

    Example: designer cascade today --model supply --attack events:events.csv --scenario storm-22
    """
    from designer.jobs.cascade import CascadeJob
    from designer.results import to_json

    outputs = wanted.outputs()
    attacks = [attack.attack] if attack.attack else None
    threats = attack.targets.with_attacks(attacks, attack.encoding, attack.p)
    with Workspace() as workspace:
        run = CascadeJob(plan, threats, model.choice(), seed, engine, attack.scenario).run(workspace)
    lines = terminal.cascade(run.record, None if wanted.ids else 0, run.cascade.plan)
    output.result({"name": run.name, **to_json(run.record)}, as_json, lines)
    output.warn_beside_json(run.record.model, run.record.basis, as_json)
    if run.options.scenario and not attack.scenario:
        output.remark(f"That is the scenario {quoted(run.options.scenario)}. --scenario chooses another.")
    if run.options.attack.startswith("worst"):
        output.remark("That is the start of the worst order found. `designer attack` aims at this one size.")
    outputs.write_and_remark(run.cascade)


@group("Search")
class AttackEffort:
    """How long to search. The fields are keywords of `AttackJob`."""

    seconds: Annotated[float | None, takes("N", _SECONDS_HELP)] = None
    steps: Annotated[int | None, takes("N", "Stop after N steps; with the seed, this fixes the set.")] = None
    seed: options.Seed = 0
    jobs: options.Jobs = None


def attack(
    plan: options.PlanName,
    *,
    size: Annotated[int, takes("N", "How many fail together.", topic="Failures")],
    layer: options.UsualLayer = None,
    model: JudgingModelFlags,
    effort: AttackEffort,
    engine: options.OneEngine = None,
    wanted: CascadeOutput,
    as_json: options.Json = False,
) -> None:
    """Find the nodes whose joint failure does the most harm.

    If every set can be tried in the time, the result is proved. Otherwise a worse set may exist.

    Example: designer attack even --size 5

    Example: designer attack even --size 2 --layer physical-edges
    """
    from designer.jobs.contingencies import AttackJob

    outputs = wanted.outputs()
    job = AttackJob(plan, size, model.choice(), layer, engine, **vars(effort))
    with Workspace() as workspace:
        found, name = job.run(workspace)
    losses = output.warn_of_losses(job.model.spec()(found.cascade.plan))
    document = {"name": name, **found.to_dict(), **losses}
    output.result(document, as_json, terminal.worst_attack(found, wanted.ids))
    output.warn_beside_json(found.cascade.model, found.cascade.basis, as_json)
    outputs.write_and_remark(found.cascade)


def critical(
    plan: options.PlanName,
    *,
    layer: options.Layer = "both",
    model: JudgingModelFlags,
    top: Annotated[
        int | None, takes("N", f"How many to print. [default: {_SHOWN}; all in JSON]", topic=OUTPUT)
    ] = None,
    csv: Annotated[Path | None, writes("Write the whole ranking as CSV.")] = None,
    jobs: options.Jobs = None,
    force: options.Force = False,
    as_json: options.Json = False,
) -> None:
    """Rank nodes, edges or links by the loss that each causes.

    Example: designer critical even --top 5

    Example: designer critical even --layer edges
    """
    from designer.jobs.contingencies import CriticalJob
    from designer.results.critical import CriticalNode

    if top is not None:
        check_count("--top", top, 1, MAX_NODES)
    outputs = files.OutputFiles[Any](files.table(csv, lambda ranking: ranking), force=force)
    with Workspace() as workspace:
        ranking, model_used = CriticalJob(plan, model.choice(), layer, jobs).run(workspace)
    nodes = CriticalNode.rows(ranking[: top or (None if as_json else _SHOWN)])
    document = {"plan": plan, "nodes": nodes, **output.warn_of_losses(model_used)}
    if basis := model_used.basis:
        document["basis"] = basis
    output.result(document, as_json, terminal.critical(nodes, model_used.spec.description, basis))
    output.warn_beside_json(model_used.spec.name, basis, as_json)
    outputs.write(ranking)
