"""The command `cascade`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import designer
from designer.cli import files, output
from designer.cli.grouping import group
from designer.cli.groups import Rules, Targets
from designer.cli.options import ATTACKS, OUTPUT, Engine, Json, PlanName, Seed, file_option
from designer.cli.workspace import Workspace
from designer.errors import InputError
from designer.errors.limits import check_range
from designer.report import terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from designer import Attack, Plan, Store
    from designer.results.cascade import CascadeRecord


@group("Failures")
class OneAttack:
    """One attack, and its size."""

    p: Annotated[
        float | None, Option("--p", metavar="P", help="The share of nodes that the attack spares.")
    ] = None
    attack: Annotated[
        str | None, Option("--attack", metavar="ATTACK", help=f"{ATTACKS}. [default: random]")
    ] = None
    targets: Targets

    def chosen(self) -> Attack:
        """Read the attack, and refuse options that do not say what fails."""
        if self.targets.fail and (self.attack or self.p is not None):
            raise InputError(
                "--fail names all the nodes that fail, so it goes with neither --p nor --attack."
            )
        (attack,) = self.targets.with_attacks([self.attack] if self.attack else [])
        if self.p is None and not attack.is_bounded:
            raise InputError(
                "say what fails: --p with the share of nodes that is spared, or --fail with an id."
            )
        check_range("p", self.p or 0, 0, 1)
        return attack


def cascade(
    plan: PlanName,
    *,
    attack: OneAttack,
    rules: Rules,
    seed: Seed = 0,
    engine: Engine = "cypher",
    ids: Annotated[
        bool, Option("--ids", help="List the nodes that fail in each stage.", rich_help_panel=OUTPUT)
    ] = False,
    plot: Annotated[Path | None, file_option("Draw the cascade to a .png, .svg or .pdf file.")] = None,
    as_json: Json = False,
) -> None:
    """Attack a plan, and show the failures stage by stage.

    Example: designer cascade even --p 0.8 --seed 1 --ids
    """
    from designer.results import to_json

    def draw(record: CascadeRecord) -> Figure:
        from designer.report.figures.cascade import cascade_figure

        return cascade_figure(record, target)

    chosen, outputs = attack.chosen(), files.Files(files.figure(plot, draw))
    with Workspace() as workspace:
        target = workspace.store.plan(plan)
        name, record = run_and_store(workspace.store, target, chosen, attack.p, seed, engine, rules.model)
    output.result({"name": name, **to_json(record)}, as_json, terminal.cascade(record, ids))
    if outputs.write(record):
        output.remark(files.wrote(plot))


def run_and_store(
    store: Store, plan: Plan, attack: Attack, p: float | None, seed: int, engine: str, model: str
) -> tuple[str, CascadeRecord]:
    """Run a cascade and store it. Give its name and its record."""
    from designer.results import to_json
    from designer.results.cascade import CascadeOptions
    from designer.results.provenance import provenance

    found = designer.run_cascade(plan, p=p, attack=attack, seed=seed, model=model, engine=engine, store=store)
    options = CascadeOptions(str(attack), p, seed, engine, model)
    record = replace(found.record, provenance=provenance([plan], options))
    return store.save_result("cascade", to_json(record)), record
