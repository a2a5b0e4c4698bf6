"""Groups of options that several commands share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from typer import Option

import designer
from designer.cli.grouping import group
from designer.cli.options import ATTACKS, Distribution, EstimateCoordinates, K, Replace, Tolerance, UsualLayer


@group("Storing")
class Naming:
    """The name of a new plan."""

    name: Annotated[str, Option("--name", metavar="NAME", help="The name to store it under.")]
    replace: Replace = False


@group("Budget")
class Budget:
    """How many links a plan has."""

    k: K = None
    links: Annotated[int | None, Option(metavar="N", help="The budget as a number of links.")] = None


@group("Strategy")
class StrategyOptions:
    """What only some strategies take."""

    distribution: Distribution = None
    estimate_coordinates: EstimateCoordinates = False


@group("Autonomous nodes")
class Autonomy:
    """Which nodes need no support."""

    autonomous: Annotated[
        list[str] | None, Option(metavar="ID", help="A node that needs no support. Repeat it for more.")
    ] = None
    autonomous_count: Annotated[
        int, Option(metavar="N", help="Make N more nodes of each layer autonomous.")
    ] = 0
    autonomous_by: Annotated[str, Option(metavar="RULE", help="Which: degree, betweenness or random.")] = (
        "degree"
    )
    autonomous_layer: Annotated[str, Option(metavar="NAME", help="Where: cyber, physical or both.")] = "both"

    def given_to(self, plan: designer.Plan, seed: int, unlinked: bool = False) -> designer.Plan:
        """Give the same plan with these nodes autonomous, and perhaps the `unlinked` ones."""
        count, by, layer = self.autonomous_count, self.autonomous_by, self.autonomous_layer
        return designer.with_autonomous(
            plan, self.autonomous or (), count=count, by=by, layer=layer, seed=seed, unlinked=unlinked
        )


@group("Failures")
class Rules:
    """How failures spread."""

    model: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="giant: only a layer's largest part works, and nodes count. supply: every part with a "
            "source works, and megawatts count. flow: lines trip, and the operator acts as far as "
            "communication reaches. [default: giant]",
        ),
    ] = None
    centre: Annotated[
        list[str] | None,
        Option(
            metavar="ID",
            help="For supply and flow: a control centre, in place of the network's own. Repeat it.",
        ),
    ] = None

    def arguments(self, recorded: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Give the library's arguments. The `recorded` parameters of a plan stand in for the defaults."""
        from designer.cascade import model_spec

        usual = recorded or {}
        model = usual.get("model", "giant") if self.model is None else self.model
        centres = self.centre or (usual.get("centres", ()) if model == usual.get("model") else ())
        return {"model": model, "centres": model_spec(model, centres).centres}


@group("Failures")
class AllRules(Rules):
    """The same with the options of a power flow."""

    control: Annotated[
        str, Option(metavar="NAME", help="For flow, where the operator can act: plan, none or ideal.")
    ] = "plan"
    tolerance: Tolerance = None

    def arguments(self, recorded: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Give the library's arguments."""
        from designer.cascade import model_spec

        given: dict[str, Any] = super().arguments(recorded) | {
            "control": self.control,
            "tolerance": self.tolerance,
        }
        model_spec(**given)  # Refuses what does not go together.
        return given


def default_layer(given: str | None, model: str) -> str:
    """Give the value of `--layer`, whose default depends on the model."""
    from designer.cascade import model_spec

    return model_spec(model).kind.default_layer if given is None else given


def usual_engine(given: str | None, model: str) -> str:
    """Likewise that of `--engine` for one cascade."""
    from designer.cascade import model_spec

    return ("native" if model_spec(model).kind.has_power_flow else "cypher") if given is None else given


@group("Failures")
class Targets:
    """Where an attack hits."""

    fail: Annotated[
        list[str] | None,
        Option(metavar="ID", help="A node that fails, an edge A--B, or link:A--B. Repeat it for more."),
    ] = None
    layer: UsualLayer = None

    def named(self, model: str) -> list[designer.Attack]:
        """Give the attack on the named parts, if there are any."""
        return (
            [designer.Attack("nodes", default_layer(self.layer, model), tuple(self.fail))]
            if self.fail
            else []
        )


@group("Failures")
class Threats:
    """The attacks that plans are to withstand."""

    attack: Annotated[
        list[str] | None,
        Option(
            "--attack",
            metavar="ATTACK",
            help=f"{ATTACKS}. Repeat it for several, or give all for five usual ones. [default: random]",
        ),
    ] = None
    targets: Targets

    def attacks(self, encoding: str | None, model: str) -> list[str | designer.Attack]:
        """Read `--attack`, `--fail` and `--layer` together. What `all` means depends on the plans."""
        named, layer = self.targets.named(model), default_layer(self.targets.layer, model)
        given = self.attack or ([] if named else ["random"])
        return [
            *(a if a == "all" else designer.Attack.parse(a, layer, encoding=encoding) for a in given),
            *named,
        ]
