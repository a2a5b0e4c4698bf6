"""What a model of failure decides: what follows an attack, and how an outcome is scored."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from designer.cascade.models.description import Description
from designer.cascade.native import NativeEngine
from designer.cascade.scoring import Feed, Scoring
from designer.cascade.stages import Engine, propagate
from designer.results import Cascade, Stage, to_json
from designer.results.estimates import Sample
from designer.results.values import Basis
from designer.topology import LAYERS, Floats, Ints, Layer, Mask, Plan
from designer.topology.parts import Group, Parts
from designer.topology.plan_arrays import PlanArrays

_BATCH_PARTS = 1_000_000


@dataclass(frozen=True)
class ModelOptions:
    """A model's options. Each field of a subclass is a keyword of every job, and is recorded in results."""

    def checked(self) -> Self:
        """Refuse bad values, and return the options in a form that can be hashed and written as JSON."""
        return self

    @property
    def uses_links(self) -> bool:
        """Whether the links of a plan can change its outcome."""
        return True


class ModelSpec(NamedTuple):
    """A model with its options, but for no plan yet. Calling it with a plan gives the `Model`."""

    name: str
    kind: type[Model]
    options: ModelOptions

    def __call__(self, plan: Plan) -> Model:
        """Return the model for `plan`. Refuse a plan that lacks the data which the model needs."""
        return self.kind(plan, self)

    @property
    def description(self) -> Description:
        """The model's metrics and wording."""
        return self.kind.described_by(self.name)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that differ from their defaults, as JSON values."""
        defaults = vars(self.kind.options_type())
        return {name: to_json(value) for name, value in vars(self.options).items() if value != defaults[name]}

    def with_options(self, **changes: Any) -> ModelSpec:
        """Return the same model with some options changed."""
        return self._replace(options=replace(self.options, **changes))


class Model(ABC):
    """A model of failure, prepared for one plan. Threads may share it.

    Attributes:
        options_type: The class of its options.
        described_by: The class that has its metrics and its wording.
        engines: The engines that can run it. A command takes the first for a single cascade.
        default_layer: What an attack hits if it names no layer.
        default_p: None if it judges attacks of every size. Otherwise it judges one size, by default this p.
        has_theory: Whether the paper's equations describe it.
        is_slow: Whether a cascade takes too long for a search over plans or over orders of attack.
        feed: Its loads and sources, if the compiled sweep and the search are to use any.
        basis: The load of which its score is a share, unless it counts nodes.
    """

    options_type: ClassVar[type[ModelOptions]] = ModelOptions
    described_by: ClassVar[type[Description]] = Description
    engines: ClassVar[tuple[str, ...]] = ("native",)
    default_layer: ClassVar[str] = "cyber"
    default_p: ClassVar[float | None] = None
    has_theory: ClassVar[bool] = False
    is_slow: ClassVar[bool] = False
    feed: Feed | None = None
    basis: Basis | None = None

    def __init__(self, plan: Plan, spec: ModelSpec) -> None:
        self.plan, self.parts, self.spec, self.options = plan, Parts(plan), spec, spec.options
        self.scoring = self.scored_by()

    @abstractmethod
    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Fail the parts with the numbers `attacked` and what runs along them, and record what follows."""

    @abstractmethod
    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Return each attack's outcome, shape (attacks, amounts), and survivors, shape (attacks, nodes)."""

    @abstractmethod
    def scored_by(self) -> Scoring:
        """Return the rule that turns an outcome into a score."""

    def in_unit(self, scores: Floats) -> Floats:
        """Convert scores to the first metric. This must be linear, and a higher score must be better."""
        return scores

    def references(self) -> dict[str, ModelSpec]:
        """Return, by name, the variants of this model whose scores `measure` needs. They use no links."""
        return {}

    def measure(self, scores: Sequence[Sample], references: Mapping[str, Sample]) -> dict[str, Any]:
        """Return all metrics but the first, by key, from the plan's scores under each attack."""
        return {}

    @property
    def needs_routers(self) -> bool:
        """Whether the loss of routers can change the score. If not, their batteries make no difference."""
        return self.options.uses_links and len(self.plan.autonomous["physical"]) < len(self.plan.physical)

    def with_ideal_communication(self) -> Model:
        """Return the model in which no physical node ever lacks communication."""
        buses = np.arange(len(self.plan.physical))
        return self.spec(replace(self.plan, autonomous={**self.plan.autonomous, "physical": buses}))

    def priority_targets(self, layer: Layer) -> list[Ints]:
        """Return orders of a layer's positions, from which the search for the worst attack starts."""
        return []

    def can_harm(self, group: Group) -> bool:
        """Return False if parts of `group` cannot lower the score unless parts of another group fail too."""
        return True

    def arrays(self, width: int = 0) -> PlanArrays:
        """Return the plan as flat arrays, for attacks that reach its first `width` parts."""
        return self._cuttable if width > self.plan.size else self._whole

    def sweep(self, levels: Ints, lanes: int) -> Floats:
        """Return the outcomes of trials with `lanes` attack sizes each, shape (trials, lanes, amounts).

        Lane 0 is the largest attack. `levels[trial, part]` is the first lane in which the attack spares the
        part, or `lanes` if it never does; it covers the nodes, or all `Parts`. `levels` is overwritten: with
        one lane, the survivors are the nodes whose level is still 0.
        """
        self.parts.raise_carried(levels)
        return self._sweep(levels, lanes)

    def contingencies(self, sets: Ints) -> Floats:
        """Return the outcome when the parts in each row of `sets` fail, shape (sets, amounts)."""
        outcomes, _ = self.contingencies_and_work(sets)
        return outcomes

    def contingencies_and_work(self, sets: Ints, limit: float = np.inf) -> tuple[Floats, float]:
        """Return the `contingencies` of the first `sets`, until their work reaches `limit`, and that work.

        Work is the number of whole cascades that would take about as long. It never depends on the clock.
        """
        return self._contingencies(self.parts.sets_with_carried(sets), limit)

    def _sweep(self, levels: Ints, lanes: int) -> Floats:
        """Do the work of `sweep`, once all that runs along lines is added. Override this for speed."""
        return self.sweep_by_stages(NativeEngine(self.plan), levels, lanes)

    def _contingencies(self, sets: Ints, limit: float = np.inf) -> tuple[Floats, float]:
        """Do `contingencies_and_work`, likewise. A row may repeat a part. Override this for speed."""
        sets = sets[: int(min(limit + 1, len(sets)))]
        width = self.parts.width(int(sets.max(initial=0)) + 1)
        outcomes, step = np.empty((len(sets), len(self.scoring.totals))), max(_BATCH_PARTS // width, 1)
        for start in range(0, len(sets), step):
            batch = sets[start : start + step]
            levels = np.zeros((len(batch), width), dtype=np.uint16)
            np.put_along_axis(levels, batch, 1, axis=1)
            outcomes[start : start + step] = self._sweep(levels, 1)[:, 0]
        return outcomes, len(sets)

    def sweep_by_stages(self, engine: Engine, levels: Ints, lanes: int) -> Floats:
        """Return what `sweep` returns, on any engine, with one cascade for each distinct attack."""
        self.parts.raise_carried(levels)
        outcomes = np.empty((len(levels), lanes, len(self.scoring.totals)))
        distinct = [
            (trial, lane)
            for trial, level in enumerate(levels)
            for lane in np.union1d(0, level[level < lanes])
        ]
        left = np.empty((len(levels), self.plan.size), dtype=bool)
        step = max(_BATCH_PARTS // levels.shape[1], 1)
        for batch in (distinct[start : start + step] for start in range(0, len(distinct), step)):
            found = self.final_states(engine, [np.flatnonzero(levels[trial] > lane) for trial, lane in batch])
            for (trial, lane), outcome, survivors in zip(batch, *found, strict=True):
                outcomes[trial, lane:], left[trial] = outcome, survivors
        levels[:, : self.plan.size] = ~left
        return outcomes

    @cached_property
    def _whole(self) -> PlanArrays:
        return PlanArrays.of(self.plan)

    @cached_property
    def _cuttable(self) -> PlanArrays:
        return PlanArrays.of(self.plan, cuttable=True)


class Staged(Model):
    """A model in which the layers take turns, as in the paper. Either engine can run it."""

    engines = ("cypher", "native")

    @abstractmethod
    def functioning(self, engine: Engine, layer: Layer, supported: Mask) -> tuple[Mask, Floats | None]:
        """Return which `supported` nodes function, shape (cascades, nodes), and each cascade's MW or None."""

    def cascade(self, engine: Engine, attacked: Ints) -> Cascade:
        """Run the stages, and name what fails in each."""
        plan, attacked = self.plan, self.parts.with_carried(attacked)

        def ids(layer: Layer, mask: Mask) -> tuple[str, ...]:
            return tuple(plan.network(layer).ids_at(np.flatnonzero(mask)))

        stages: list[Stage] = []
        hit: dict[Layer, Mask] = {}
        survivors: dict[Layer, Mask] = {}
        for number, turn in enumerate(propagate(plan, [attacked], engine, self.functioning), 1):
            layer, before, supported, after, served = turn
            lost = ids(layer, before & ~supported), ids(layer, supported & ~after)
            power = None if served is None else float(served[0])
            stages.append(Stage(number, layer, *lost, int(after.sum()), power))
            hit.setdefault(layer, ~before)
            survivors[layer] = after
        cut = np.sort(attacked[attacked >= plan.size])
        return Cascade(
            plan,
            attacked={layer: ids(layer, hit[layer]) for layer in LAYERS},
            stages=tuple(stages),
            survivors={layer: ids(layer, survivors[layer]) for layer in LAYERS},
            cut=tuple(self.parts.described(cut)) if len(cut) else (),
            basis=self.basis,
        )

    def final_states(self, engine: Engine, attacks: Sequence[Ints]) -> tuple[Floats, Mask]:
        """Return the outcome and the survivors of each attack, from the last stage of each layer."""
        last = {turn.layer: turn for turn in propagate(self.plan, attacks, engine, self.functioning)}
        counts, served = [last[layer].after.sum(axis=1) for layer in LAYERS], last["physical"].served
        outcomes = np.column_stack(counts if served is None else [*counts, served])
        return outcomes, np.hstack([last[layer].after for layer in LAYERS])
