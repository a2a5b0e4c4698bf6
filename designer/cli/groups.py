"""Groups of options that several commands share."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import designer
from designer.cli.grouping import group, takes
from designer.cli.options import ATTACKS, Distribution, EstimateCoordinates, Feeders, K, Replace, UsualLayer

if TYPE_CHECKING:
    from designer.jobs.inputs import ModelChoice, Threats

_MODEL_HELP = (
    "giant: only a layer's largest part works, and nodes count. supply: every part with a "
    "source works, and megawatts count. flow: lines trip, and the operator acts as far as "
    "communication reaches. [default: giant]"
)
_ATTACK_HELP = f"{ATTACKS}. Repeat it for several, or give all for five usual ones. [default: random]"
_CENTRE_HELP = "For supply and flow: a control centre, in place of the network's own. Repeat it."
_LOAD_FACTOR_HELP = "For supply and flow: multiply all loads by this factor. [default: 1]"
_VALUE_HELP = "For events: the cost of one unserved MWh. Money is shown under supply and flow side by side."
_CONTROL_HELP = "For flow, where the operator can act: plan, none or ideal."


@group("Storing")
class PlanNaming:
    """The name of a new plan."""

    name: Annotated[str, takes("NAME", "The name to store it under.")]
    replace: Replace = False


@group("Budget")
class LinkBudget:
    """How many links a plan has."""

    k: K = None
    links: Annotated[int | None, takes("N", "The budget as a number of links.")] = None


@group("Strategy")
class StrategyOptions:
    """The options of the strategies. Only some take the first two."""

    distribution: Distribution = None
    estimate_coordinates: EstimateCoordinates = False
    feeders: Feeders = None


@group("Autonomous nodes")
class Autonomy:
    """Which nodes need no support."""

    autonomous: Annotated[
        list[str] | None, takes("ID", "A node that needs no support. Repeat it for more.")
    ] = None
    autonomous_count: Annotated[int, takes("N", "Make N more nodes of each layer autonomous.")] = 0
    autonomous_by: Annotated[str, takes("RULE", "Which: degree, betweenness or random.")] = "degree"
    autonomous_layer: Annotated[str, takes("NAME", "Where: cyber, physical or both.")] = "both"

    def given_to(self, plan: designer.Plan, seed: int, unlinked: bool = False) -> designer.Plan:
        """Return `plan` with the chosen nodes autonomous, and with `unlinked` also the unsupported ones."""
        count, by, layer = self.autonomous_count, self.autonomous_by, self.autonomous_layer
        return designer.with_autonomous(
            plan, self.autonomous or (), count=count, by=by, layer=layer, seed=seed, unlinked=unlinked
        )


@group("Failures")
class ModelFlags:
    """The model of failure. Each further field is the option of that name, in any model that has it."""

    model: Annotated[str | None, takes("NAME", _MODEL_HELP)] = None
    centres: Annotated[list[str] | None, takes("ID", _CENTRE_HELP)] = None
    load_factor: Annotated[float | None, takes("F", _LOAD_FACTOR_HELP)] = None

    def choice(self) -> ModelChoice:
        """Return the model and its options, for a job."""
        from designer.jobs.inputs import ModelChoice

        return ModelChoice(self.model, {name: value for name, value in vars(self).items() if name != "model"})


@group("Failures")
class SlowModelFlags(ModelFlags):
    """The model of failure, with the options of the models that are too slow for `optimize`."""

    tolerance: Annotated[
        float | None, takes("A", "For flow: set each rating to 1 + A times its base flow.")
    ] = None


@group("Failures")
class JudgingModelFlags(SlowModelFlags):
    """The model of failure with all options. No search takes `control`, which can make links irrelevant."""

    control: Annotated[str, takes("NAME", _CONTROL_HELP)] = "plan"


@group("Failures")
class Targets:
    """Where an attack hits."""

    fail: Annotated[
        list[str] | None, takes("ID", "A node that fails, an edge A--B, or link:A--B. Repeat it for more.")
    ] = None
    layer: UsualLayer = None

    def with_attacks(self, attacks: list[str] | None, encoding: str | None, p: float | None) -> Threats:
        """Return these targets and some `attacks` as the threats of a job."""
        from designer.jobs.inputs import Threats

        return Threats(attacks or None, tuple(self.fail or ()), self.layer, p, encoding)


@group("Failures")
class AttackFlags:
    """The attacks that plans are to withstand."""

    attack: Annotated[list[str] | None, takes("ATTACK", _ATTACK_HELP)] = None
    targets: Targets
    value_of_load: Annotated[float | None, takes("PRICE", _VALUE_HELP)] = None

    def threats(self, encoding: str | None, p: float | None = None) -> Threats:
        """Return the threats of a job."""
        return replace(self.targets.with_attacks(self.attack, encoding, p), value_of_load=self.value_of_load)
