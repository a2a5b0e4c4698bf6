"""The command `cascade`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from designer.cli import output
from designer.cli.options import ATTACKS, Engine, Fail, Json, Layer, PlanName, Seed
from designer.cli.workspace import Workspace
from designer.errors import InputError
from designer.report import terminal
from designer.report.figures.style import check_figure_path, save_figure

if TYPE_CHECKING:
    from designer import Attack, Plan, Store
    from designer.results import CascadeRecord


def cascade(
    plan: PlanName,
    p: Annotated[
        float | None, Option("--p", metavar="P", help="The share of nodes that the attack spares.")
    ] = None,
    seed: Seed = 0,
    fail: Fail = None,
    attack: Annotated[
        str | None, Option("--attack", metavar="ATTACK", help=f"{ATTACKS}. [default: random]")
    ] = None,
    layer: Layer = "cyber",
    engine: Engine = "cypher",
    ids: Annotated[bool, Option("--ids", help="List the nodes that fail in each stage.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the cascade to a .png, .svg or .pdf file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Attack a plan, and show the failures stage by stage.

    Example: designer cascade even --p 0.8 --seed 1 --ids
    """
    from designer import Attack
    from designer.errors.limits import check_range
    from designer.results import to_json

    if fail and (attack or p is not None):
        raise InputError("--fail names all the nodes that fail, so it goes with neither --p nor --attack.")
    chosen = Attack("nodes", layer, tuple(fail)) if fail else Attack.parse(attack or "random", layer)
    if p is None and not chosen.is_bounded:
        raise InputError("say what fails: --p with the share of nodes that is spared, or --fail with an id.")
    check_range("p", p or 0, 0, 1)
    if plot:
        check_figure_path(plot)
    with Workspace() as workspace:
        target = workspace.store.plan(plan)
        name, record = run_and_store(workspace.store, target, chosen, p, seed, engine)
    output.result({"name": name, **to_json(record)}, as_json, terminal.cascade(record, ids))
    if plot:
        from designer.report.figures.cascade import cascade_figure

        save_figure(cascade_figure(record, target), plot)
        output.remark(f"Wrote {plot}.")


def run_and_store(
    store: Store, plan: Plan, attack: Attack, p: float | None, seed: int, engine: str
) -> tuple[str, CascadeRecord]:
    """Run a cascade and store it. Give its name and its record."""
    from designer import run_cascade
    from designer.results import to_json
    from designer.results.cascade import CascadeOptions
    from designer.results.provenance import provenance

    found = run_cascade(plan, p=p, attack=attack, seed=seed, engine=engine, store=store)
    record = replace(
        found.record, provenance=provenance([plan], CascadeOptions(str(attack), p, seed, engine))
    )
    return store.save_result("cascade", to_json(record)), record
