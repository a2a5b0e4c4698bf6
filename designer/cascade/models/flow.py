"""The model with a power flow, in which communication decides where the operator can act."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from designer.cascade.models.base import Model, ModelSpec, centres_of
from designer.cascade.scoring import Scoring
from designer.cascade.stages import Engine
from designer.power import Outage, grid_of
from designer.results import Cascade
from designer.results.timeline import Step, Trip
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan
from designer.topology.quantities import tidy

_DIGITS = 6  # Of a MW. Beyond them, sums differ by rounding alone.
_REMEMBERED = 256  # Attacks: those by name, a few scenarios and none at all come again and again.


class Flow(Model):
    """Runs `power.Outage`, and needs no engine."""

    has_centres = has_power_flow = is_slow = True
    default_layer, default_p = "both", 0.95
    basis: Basis

    def __init__(self, plan: Plan, spec: ModelSpec) -> None:
        self._centres = np.array(centres_of(plan.cyber, spec.centres), dtype=np.int64)
        self.grid = grid_of(plan.physical, spec.tolerance)
        centres = tuple(plan.cyber.ids_at(self._centres))
        self.basis = Basis(tidy(self.grid.load.sum()), centres, spec.control, self.grid.changes)
        self._ending = lru_cache(_REMEMBERED)(self._run)
        super().__init__(plan, spec)

    def scored_by(self) -> Scoring:
        """Take the share of the base load that is left."""
        return Scoring.by_load(self.plan, self.basis.load_mw)

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Put the centres first; or the largest plants, or the largest loads."""
        size, grid = len(self.plan.network(layer)), self.grid
        if layer == "cyber":
            return [np.argsort(~np.isin(np.arange(size), self._centres), kind="stable")]
        return [
            np.argsort(-each, kind="stable")
            for each in (np.bincount(grid.buses, grid.output, size), grid.load)
        ]

    def outage(self, attacked: Ints, control: str | None = None) -> Outage:
        """Fail some parts, given by their numbers, under the model's control or another."""
        return Outage(self.grid, self.parts, self._centres, attacked, control or self.spec.control)

    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Keep nothing of the way there."""
        outcomes, survivors = zip(
            *(self._ending(each.astype(np.int64).tobytes()) for each in attacks), strict=True
        )
        return np.array(outcomes), np.array(survivors)

    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Note down each step."""
        plan, grid, edges = self.plan, self.grid, len(self.plan.physical.edges)
        hit = np.isin(np.arange(plan.size), attacked)
        alive, served, shed = ~hit, self.basis.load_mw, 0.0
        steps, trips, loadings = (
            [],
            [],
            [grid.loadings(grid.flows, np.ones(len(grid.ends), dtype=bool), edges)],
        )
        for number, now in enumerate(self.outage(attacked).unfold(), 1):
            for branch in now.tripped.tolist():
                one, other = plan.physical.ids_at(grid.ends[branch])
                trips.append(Trip(one, other, now.seconds, number, branch + 1))
            fallen = self._ids(alive & ~self._alive(now))
            steps.append(
                Step(
                    step=number,
                    seconds=now.seconds,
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
            alive, served, shed = self._alive(now), tidy(now.served), now.shed
        cut = tuple(self.parts.described(np.sort(attacked[attacked >= plan.size])))
        timeline = tuple(steps), tuple(trips), np.array(loadings)
        return Cascade(plan, self._ids(hit), (), self._ids(alive), cut, self.basis, *timeline)

    def _run(self, attacked: bytes) -> tuple[list[float], Mask]:
        end = self.outage(np.frombuffer(attacked, dtype=np.int64)).ended()
        return [
            int(end.controllability.working.sum()),
            int(end.energised.sum()),
            tidy(end.served),
        ], self._alive(end)

    @staticmethod
    def _alive(outage: Outage) -> Mask:
        return np.concatenate([outage.controllability.working, outage.energised])

    def _ids(self, nodes: Mask) -> dict[Layer, tuple[str, ...]]:
        plan = self.plan
        return {
            layer: tuple(plan.network(layer).ids_at(np.flatnonzero(nodes[plan.span(layer)])))
            for layer in LAYERS
        }
