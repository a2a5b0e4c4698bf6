"""The model with a power flow, in which communication decides where the operator can act."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self, cast

import numpy as np

from designer.cascade.models.base import Model, ModelSpec
from designer.cascade.models.flow_metrics import FlowDescription, flow_metrics
from designer.cascade.models.load import CentreOptions, LoadModel, with_load_factor
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine
from designer.errors import unknown_choice
from designer.errors.limits import MAX_TOLERANCE, check_range
from designer.power import CONTROLS, Outage, grid_of
from designer.results import Cascade
from designer.results.estimates import Sample
from designer.results.timeline import Step, Trip
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan
from designer.topology.parts import Group
from designer.topology.quantities import tidy

_DIGITS = 6  # Of a MW. Beyond them, sums differ by rounding alone.
_REMEMBERED = 256  # Final states. Named failures, short lists and the intact state come again and again.


@dataclass(frozen=True)
class FlowOptions(CentreOptions):
    """The options of `flow`, beside the control centres.

    Attributes:
        control: Where the operator can act: as far as the `plan` reaches, at `none` of the buses, or at all
            of them, which is `ideal`.
        tolerance: If given, each rating is set to its base flow and this share more.
    """

    control: str = "plan"
    tolerance: float | None = None

    def checked(self) -> Self:
        """Refuse an unknown control, and a tolerance that is out of range."""
        if self.control not in CONTROLS:
            raise unknown_choice("control", self.control, CONTROLS)
        check_range("the tolerance", self.tolerance or 0, 0, MAX_TOLERANCE)
        return replace(super().checked(), tolerance=None if self.tolerance is None else float(self.tolerance))

    @property
    def uses_links(self) -> bool:
        """Whether the plan decides where the operator can act."""
        return self.control == "plan"


class Flow(LoadModel):
    """Runs `power.Outage`, and needs no engine."""

    options_type, described_by = FlowOptions, FlowDescription
    default_layer, default_p = "both", 0.95
    is_slow = True
    options: FlowOptions

    def __init__(self, plan: Plan, spec: ModelSpec) -> None:
        options = cast(FlowOptions, spec.options)
        self._centres = np.array(options.centre_positions(plan.cyber), dtype=np.int64)
        self.grid = grid_of(with_load_factor(plan.physical, options.load_factor), options.tolerance)
        centres = tuple(plan.cyber.ids_at(self._centres))
        self.basis = Basis(
            tidy(self.grid.load.sum()), centres, options.control, self.grid.changes, options.load_factor
        )
        self._final_state = lru_cache(_REMEMBERED)(self._run)
        super().__init__(plan, spec)

    def references(self) -> dict[str, ModelSpec]:
        """Return the model with no control and with ideal control, between which each plan is placed."""
        if not self.options.uses_links:
            return {}
        return {control: self.spec.with_options(control=control) for control in ("none", "ideal")}

    def measure(self, scores: Sequence[Sample], references: Mapping[str, Sample]) -> dict[str, Any]:
        """Add the spread of the share served, and the plan's place between no control and ideal control."""
        return super().measure(scores, references) | flow_metrics(Sample.pooled(scores), references)

    @property
    def needs_routers(self) -> bool:
        """Whether routers decide where the operator can act."""
        return self.options.uses_links

    def with_ideal_communication(self) -> Model:
        """Return the model with ideal control."""
        return self.spec.with_options(control="ideal")(self.plan)

    def scored_by(self) -> Scoring:
        """Take the share of the base load that is left."""
        return Scoring.by_load(self.plan, self.basis.load_mw)

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Return the routers with the centres first, or the buses by output and by load."""
        size, grid = len(self.plan.network(layer)), self.grid
        if layer == "cyber":
            return [np.argsort(~np.isin(np.arange(size), self._centres), kind="stable")]
        outputs = np.bincount(grid.unit_buses, grid.output, size)
        return [np.argsort(-each, kind="stable") for each in (outputs, grid.load)]

    def can_harm(self, group: Group) -> bool:
        """Return False for routers, fibres and links: the base state has no overload that needs control."""
        return group in ("physical", "physical-edges")

    def outage(self, attacked: Ints, control: str | None = None) -> Outage:
        """Return the outage of the parts with the numbers `attacked`, under this or another `control`."""
        failed = self.parts.with_carried(attacked)
        return Outage(self.grid, self.parts, self._centres, failed, control or self.options.control)

    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Return the outcome and the survivors of each attack, without recording the steps."""
        keys = (each.astype(np.int64).tobytes() for each in attacks)
        outcomes, survivors = zip(*map(self._final_state, keys), strict=True)
        return np.array(outcomes), np.array(survivors)

    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Run an outage, and record the state after the attack and after each trip."""
        plan, grid, edges = self.plan, self.grid, len(self.plan.physical.edges)
        attacked = self.parts.with_carried(attacked)
        hit = np.isin(np.arange(plan.size), attacked)
        alive, served, shed = ~hit, self.basis.load_mw, 0.0
        steps, trips, closed = [], [], np.zeros(len(grid.ends), dtype=bool)
        loadings = [grid.loadings(grid.flows, np.ones(len(grid.ends), dtype=bool), edges)]
        for number, now in enumerate(self.outage(attacked).steps(), 1):
            for branch in np.flatnonzero(closed & ~now.closed).tolist():
                one, other = plan.physical.ids_at(grid.ends[branch])
                trips.append(Trip(one, other, float(now.seconds), number, branch + 1))
            fallen = self._ids(alive & ~self._alive(now))
            steps.append(
                Step(
                    step=number,
                    seconds=float(now.seconds),
                    islands=len(np.unique(now.islands[now.energised])),
                    dark=fallen["cyber"],
                    blacked_out=fallen["physical"],
                    controlled=int(now.controlled.sum()),
                    shed_mw=round(now.shed - shed, _DIGITS) + 0.0,
                    lost_mw=round(served - tidy(now.served) - (now.shed - shed), _DIGITS) + 0.0,
                    served_mw=tidy(now.served),
                    overloaded=int(now.overloaded.sum()),
                )
            )
            loadings.append(grid.loadings(now.flows, now.closed, edges))
            alive, served, shed, closed = self._alive(now), tidy(now.served), now.shed, now.closed.copy()
        cut = tuple(self.parts.described(np.sort(attacked[attacked >= plan.size])))
        timeline = tuple(steps), tuple(trips), np.array(loadings)
        return Cascade(plan, self._ids(hit), (), self._ids(alive), cut, self.basis, *timeline)

    def _run(self, attacked: bytes) -> tuple[list[float], Mask]:
        end = self.outage(np.frombuffer(attacked, dtype=np.int64)).run_to_end()
        outcome = [int(end.controllability.working.sum()), int(end.energised.sum()), tidy(end.served)]
        return outcome, self._alive(end)

    @staticmethod
    def _alive(outage: Outage) -> Mask:
        return np.concatenate([outage.controllability.working, outage.energised])

    def _ids(self, nodes: Mask) -> dict[Layer, tuple[str, ...]]:
        positions = {layer: np.flatnonzero(nodes[self.plan.span(layer)]) for layer in LAYERS}
        return {layer: tuple(self.plan.network(layer).ids_at(at)) for layer, at in positions.items()}
