"""Groups of options that several commands share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Option

import designer
from designer.cli.grouping import group
from designer.cli.options import ATTACKS, Distribution, EstimateCoordinates, K, Replace, UsualLayer

if TYPE_CHECKING:
    from designer.jobs.inputs import ModelChoice, Threats


@group("Storing")
class PlanNaming:
    """The name of a new plan."""

    name: Annotated[str, Option("--name", metavar="NAME", help="The name to store it under.")]
    replace: Replace = False


@group("Budget")
class LinkBudget:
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
        """Return the same plan with these nodes autonomous, and perhaps the `unlinked` ones."""
        count, by, layer = self.autonomous_count, self.autonomous_by, self.autonomous_layer
        return designer.with_autonomous(
            plan, self.autonomous or (), count=count, by=by, layer=layer, seed=seed, unlinked=unlinked
        )


@group("Failures")
class ModelFlags:
    """The model of failure. Each further field is the option of that name, in any model that has it."""

    model: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="giant: only a layer's largest part works, and nodes count. supply: every part with a "
            "source works, and megawatts count. flow: lines trip, and the operator acts as far as "
            "communication reaches. [default: giant]",
        ),
    ] = None
    centres: Annotated[
        list[str] | None,
        Option(
            "--centre",
            metavar="ID",
            help="For supply and flow: a control centre, in place of the network's own. Repeat it.",
        ),
    ] = None

    def choice(self) -> ModelChoice:
        """Return the model and its options, for a job."""
        from designer.jobs.inputs import ModelChoice

        return ModelChoice(self.model, {name: value for name, value in vars(self).items() if name != "model"})


@group("Failures")
class SlowModelFlags(ModelFlags):
    """Also the options of the models that are too slow for `optimize`."""

    tolerance: Annotated[
        float | None, Option(metavar="A", help="For flow: set each rating to 1 + A times its base flow.")
    ] = None


@group("Failures")
class JudgingModelFlags(SlowModelFlags):
    """Also the options that can make the links irrelevant, and that no search for links takes."""

    control: Annotated[
        str, Option(metavar="NAME", help="For flow, where the operator can act: plan, none or ideal.")
    ] = "plan"


@group("Failures")
class Targets:
    """Where an attack hits."""

    fail: Annotated[
        list[str] | None,
        Option(metavar="ID", help="A node that fails, an edge A--B, or link:A--B. Repeat it for more."),
    ] = None
    layer: UsualLayer = None

    def with_attacks(self, attacks: list[str] | None, encoding: str | None, p: float | None) -> Threats:
        """Return these targets and some `attacks` as the threats of a job."""
        from designer.jobs.inputs import Threats

        return Threats(attacks or None, tuple(self.fail or ()), self.layer, p, encoding)


@group("Failures")
class AttackFlags:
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

    def threats(self, encoding: str | None, p: float | None = None) -> Threats:
        """Return the threats of a job."""
        return self.targets.with_attacks(self.attack, encoding, p)
