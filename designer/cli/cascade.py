"""The command `cascade`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import designer
from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import AllRules, Targets, default_layer, usual_engine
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
from designer.cli.workspace import Workspace
from designer.errors import InputError, quoted
from designer.errors.limits import check_range
from designer.report import terminal
from designer.report.story import failure_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer import Attack, Cascade
    from designer.results.cascade import CascadeOptions, CascadeRecord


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

    def chosen(self, model: str) -> Attack:
        """Read the attack, and refuse options that do not say what fails."""
        named, layer = self.targets.named(model), default_layer(self.targets.layer, model)
        if named and (self.attack or self.p is not None):
            raise InputError("--fail names all that fails, so it goes with neither --p nor --attack.")
        (attack,) = named or [designer.Attack.parse(self.attack or "random", layer, encoding=self.encoding)]
        if self.p is None and not attack.is_bounded:
            raise InputError(
                "say what fails: --p with the share of nodes that is spared, or --fail with an id."
            )
        check_range("p", self.p or 0, 0, 1)
        return attack if self.scenario is None else attack.among(self.scenario)


@group(OUTPUT)
class CascadeOutput:
    """What is wanted of a cascade besides its counts."""

    ids: Annotated[bool, Option("--ids", help="List all the nodes that fail in each stage.")] = False
    csv: Annotated[
        Path | None, file_option("Write the nodes that fail as CSV, one a row; for flow, the timeline.")
    ] = None
    plot: Annotated[Path | None, file_option("Draw the cascade to a .png, .svg or .pdf file.")] = None
    force: Force = False

    def outputs(self) -> files.Files[Cascade]:
        """Check the paths."""

        def draw(found: Cascade) -> Figure:
            from designer.report.figures.cascade import cascade_figure

            return cascade_figure(found)

        return files.Files(
            files.table(self.csv, failure_table), files.figure(self.plot, draw), force=self.force
        )


def cascade(
    plan: PlanName,
    *,
    attack: OneAttack,
    rules: AllRules,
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
    from designer.attacks.listed import first_scenario
    from designer.results import to_json
    from designer.results.cascade import CascadeOptions

    model = rules.arguments()
    chosen, engine = attack.chosen(model["model"]), usual_engine(engine, model["model"])
    outputs = wanted.outputs()
    with Workspace() as workspace:
        store, p = workspace.store, attack.p
        found = designer.run_cascade(
            store.plan(plan), p=p, attack=chosen, seed=seed, **model, engine=engine, store=store
        )
        options = CascadeOptions(str(chosen), p, seed, engine, scenario=first_scenario(chosen, seed), **model)
        name, record = store_cascade(workspace, found, options)
    output.result(
        {"name": name, **to_json(record)},
        as_json,
        terminal.cascade(record, None if wanted.ids else 0, found.plan),
    )
    output.warn_of_no_centre(found.basis, as_json)
    if options.scenario and not attack.scenario:
        output.remark(f"That is the scenario {quoted(options.scenario)}. --scenario chooses another.")
    if chosen.kind == "worst":
        output.remark("That is the start of the worst order found. `designer attack` aims at this one size.")
    if written := outputs.write(found):
        output.remark(files.wrote(*written))


def store_cascade(workspace: Workspace, found: Cascade, options: CascadeOptions) -> tuple[str, CascadeRecord]:
    """Store a cascade with what led to it. Give its name and its record."""
    from designer.results import to_json
    from designer.results.provenance import provenance

    record = replace(found.record, provenance=provenance([found.plan], options))
    return workspace.save_result("cascade", to_json(record)), record
