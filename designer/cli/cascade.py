"""The command `cascade`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import JudgingModelFlags, Targets
from designer.cli.options import (
    ATTACKS,
    OUTPUT,
    Encoding,
    Force,
    Json,
    OneEngine,
    PlanName,
    Seed,
    file_option,
)
from designer.errors import quoted
from designer.jobs.workspace import Workspace
from designer.report import terminal
from designer.report.story import failure_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer import Cascade


@group("Failures")
class OneAttack:
    """One attack, and its size."""

    p: Annotated[
        float | None, Option("--p", metavar="P", help="The share of nodes that the attack spares.")
    ] = None
    attack: Annotated[
        str | None, Option("--attack", metavar="ATTACK", help=f"{ATTACKS}. [default: random]")
    ] = None
    scenario: Annotated[
        str | None, Option(metavar="NAME", help="Which of scenarios:FILE. [default: that of the first trial]")
    ] = None
    targets: Targets
    encoding: Encoding = None


@group(OUTPUT)
class CascadeOutput:
    """What is wanted of a cascade besides its counts."""

    ids: Annotated[bool, Option("--ids", help="List all the nodes that fail in each stage.")] = False
    csv: Annotated[
        Path | None, file_option("Write the nodes that fail as CSV, one a row; for flow, the timeline.")
    ] = None
    plot: Annotated[Path | None, file_option("Draw the cascade to a .png, .svg or .pdf file.")] = None
    force: Force = False

    def outputs(self) -> files.OutputFiles[Cascade]:
        """Check the paths."""

        def draw(found: Cascade) -> Figure:
            from designer.report.figures.cascade import cascade_figure

            return cascade_figure(found)

        return files.OutputFiles(
            files.table(self.csv, failure_table), files.figure(self.plot, draw), force=self.force
        )


def cascade(
    plan: PlanName,
    *,
    attack: OneAttack,
    model: JudgingModelFlags,
    seed: Seed = 0,
    engine: OneEngine = None,
    wanted: CascadeOutput,
    as_json: Json = False,
) -> None:
    """Attack a plan, and show the failures stage by stage.

    Example: designer cascade even --p 0.8 --seed 1 --ids

    Example: designer cascade even --fail Berlin --fail Hamburg--Kiel

    Example: designer cascade even --model flow --centre Berlin --p 0.95
    """
    from designer.jobs.cascade import CascadeJob
    from designer.results import to_json

    outputs = wanted.outputs()
    threats = attack.targets.with_attacks(
        [attack.attack] if attack.attack else None, attack.encoding, attack.p
    )
    with Workspace() as workspace:
        run = CascadeJob(plan, threats, model.choice(), seed, engine, attack.scenario).run(workspace)
    lines = terminal.cascade(run.record, None if wanted.ids else 0, run.cascade.plan)
    output.result({"name": run.name, **to_json(run.record)}, as_json, lines)
    output.warn_beside_json(run.record.model, run.record.basis, as_json)
    if run.options.scenario and not attack.scenario:
        output.remark(f"That is the scenario {quoted(run.options.scenario)}. --scenario chooses another.")
    if run.options.attack.startswith("worst"):
        output.remark("That is the start of the worst order found. `designer attack` aims at this one size.")
    if written := outputs.write(run.cascade):
        output.remark(files.wrote(*written))
