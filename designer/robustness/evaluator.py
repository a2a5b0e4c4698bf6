"""The one place where a plan is judged. Every command's figure for a plan comes from `Evaluator`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from designer.allocator import is_randomised, redraw
from designer.attacks import Attack, Attacker
from designer.cascade import Model, ModelSpec
from designer.cascade.worst import POINTS, with_worst_order
from designer.results.estimates import Distribution, Sample, areas
from designer.results.metrics import Metric
from designer.results.ranking import Contingency, SizeRange
from designer.results.risk import Risk
from designer.results.values import Basis, Estimate
from designer.robustness.contingencies import worst_losses
from designer.robustness.curves import CurveCollector, SurvivalCurves
from designer.robustness.runners import Runner, run_on_threads
from designer.robustness.states import ListedStates, SampledStates, StateSource
from designer.runtime import progress
from designer.topology import Floats, Plan

_MOST_REMEMBERED = 50_000_000  # Parts times trials of one attack.


@dataclass(frozen=True)
class Evaluation:
    """How one plan does under the attacks of an evaluator.

    Attributes:
        plan: The plan.
        basis: The load of which the scores are shares, if the model counts load.
        scores: The model's score under each attack, as a share.
        values: The same scores in the unit of the first metric, by which plans are ranked.
        measured: The values of the other metrics, by key.
        curves: The survival curves under each attack, if they were asked for.
        mean_curves: The mean of those curves over the attacks.
        contingencies: The worst loss of each size, if the curves were asked for.
    """

    plan: Plan
    basis: Basis | None
    scores: Sequence[Sample]
    values: Sequence[Sample]
    measured: Mapping[str, Any]
    curves: Sequence[SurvivalCurves] = ()
    mean_curves: SurvivalCurves | None = None
    contingencies: tuple[Contingency, ...] = ()

    @cached_property
    def value(self) -> Sample:
        """The mean of `values` over the attacks."""
        return Sample.pooled(self.values)

    @property
    def robustness(self) -> Estimate:
        """The area under the mean curve. Where there is no curve over p, the mean score takes its place."""
        return (self.mean_curves and self.mean_curves.robustness) or Sample.pooled(self.scores).mean()

    @property
    def score(self) -> Estimate | None:
        """The mean of `value`, unless that is the robustness."""
        return None if self.value.metric.key == "robustness" else self.value.mean()

    def ahead_of(self, other: "Evaluation", attacks: Sequence[Attack]) -> tuple[SizeRange, ...]:
        """Return the sizes at which this plan is ahead of another, under each attack of every size.

        `worst` is left out: its order is the worst over all sizes, so at one size it shows only luck.
        """
        layouts = max(self.value.layouts, other.value.layouts)
        curves = (
            row for row in zip(attacks, self.curves, other.curves, strict=True) if row[0].kind != "worst"
        )
        found = (own.ahead_of(its, str(each), layouts) for each, own, its in curves if not each.is_bounded)
        return tuple(chain.from_iterable(found))


@dataclass(frozen=True)
class Evaluator:
    """Judges any plan under one model and some attacks. All plans meet the same states.

    An attack that is a list is run whole, each state with its weight, so its score is exact. Any other is
    sampled in `trials`. The score under a bounded attack is what is left when all its targets fail; under any
    other it is the robustness, the area under the curve over p.

    Attributes:
        spec: The model.
        attacks: The attacks. Unless `worst` has an order, one is searched for each plan.
        trials: The number of trials of each sampled attack.
        seed: Chooses the trials.
        threads: The number of threads.
        points: The number of even values of p on a curve.
        layouts: The number of draws of a randomised plan that share the trials.
        min_share: The share of each layer that must survive for the pair of networks to count as standing.
        run: What judges the batches: threads, the database or a cluster.
        longest_list: A list with more states than this is sampled, for a search that must score many plans.
        remembers: Whether to keep the drawn trials, for speed. All plans must then be on the same networks.
        advance: Is called with the number of rows that each batch had.
        contingency_layer: The parts among which the worst failures are sought.
        contingency_size: The most parts that fail together in those.
    """

    spec: ModelSpec
    attacks: Sequence[Attack]
    trials: int
    seed: int
    threads: int
    points: int = POINTS
    layouts: int = 1
    min_share: float = 0.05
    run: Runner = run_on_threads
    longest_list: float = math.inf
    remembers: bool = False
    advance: progress.Advance = lambda rows: None
    contingency_layer: str = "cyber"
    contingency_size: int = 2
    _drawn: dict[Attack, SampledStates] = field(default_factory=dict, init=False, repr=False)
    _reference_scores: dict[object, Sample] = field(default_factory=dict, init=False, repr=False)

    @property
    def metrics(self) -> tuple[Metric, ...]:
        """The model's metrics for these attacks. Plans are ranked by the first."""
        return self.spec.description.metrics([attack.is_bounded for attack in self.attacks])

    @property
    def curve_points(self) -> int:
        """The points of a curve. Under a model that judges one size of attack, it has only its two ends."""
        return self.points if self.spec.kind.default_p is None else 2

    @property
    def rows(self) -> int:
        """The number of rows that one plan meets in `evaluate_with_curves`."""
        return sum(self.trials + max(len(each.scenarios), self._is_listed(each)) for each in self.attacks)

    def evaluate(self, plan: Plan, attacks: Sequence[Attack] | None = None) -> Evaluation:
        """Return a plan's scores. `attacks` replace the usual ones, to give `worst` a known order."""
        model = self.spec(plan)
        return self._evaluation(model, [self.score(model, attack) for attack in attacks or self.attacks], {})

    def evaluate_with_curves(self, plan: Plan) -> Evaluation:
        """Return a plan's scores, survival curves, worst losses, and the metrics that need references."""
        found, curves = self._with_curves(model := self.spec(plan))
        worst = worst_losses(model, self.contingency_layer, self.contingency_size, self.threads, self.rows)
        return replace(found, curves=curves.by_attack, mean_curves=curves.mean(), contingencies=tuple(worst))

    def risk_by_model(self, plan: Plan) -> tuple[Risk, ...]:
        """Return a plan's risk under each model. Only events have one."""
        return ()

    def score(self, model: Model, attack: Attack, amounts: Floats | None = None) -> Sample:
        """Return a plan's score under one attack. `amounts` are its curves, if those are at hand."""
        layouts = self._layouts_of(model.plan)
        if self._is_listed(attack):
            return self._listed_score(model, attack)
        if amounts is None:
            amounts = self._curves(model, attack)
        if attack.is_bounded:
            return Sample(model.scoring.exact_score(amounts[:, 0]), layouts)
        return Sample(areas(model.scoring.score(amounts / model.scoring.totals)), layouts)

    def in_unit(self, model: Model, score: Sample) -> Sample:
        """Convert a score to the metric by which plans are ranked."""
        return replace(score, values=model.in_unit(score.values), states=None, metric=self.metrics[0])

    def _with_curves(self, model: Model) -> tuple[Evaluation, CurveCollector]:
        scores, has_area = [], model.default_p is None
        curves = CurveCollector(model, self._layouts_of(model.plan), self.min_share, has_area)
        for attack in self.attacks:
            amounts = self._curves(model, attack)
            scores.append(self.score(model, attack, amounts))
            curves.add(amounts)
        return self._evaluation(model, scores, self._references(model)), curves

    def _evaluation(self, model: Model, scores: list[Sample], references: dict[str, Sample]) -> Evaluation:
        values = [self.in_unit(model, score) for score in scores]
        return Evaluation(model.plan, model.basis, scores, values, model.measure(scores, references))

    def _listed_score(self, model: Model, attack: Attack) -> Sample:
        """Judge every state of a list on each layout. A trial's value is the weighted mean on its layout."""
        layouts, scores = self._layouts_of(model.plan), []
        for drawn in self._drawn_layouts(model):
            attacker = Attacker(attack, drawn.plan)
            weights = attacker.weights
            amounts = self._judged(drawn, ListedStates(attacker), range(len(weights)), 1 / layouts)
            scores.append(model.scoring.exact_score(amounts[:, 0]))
        states = Distribution(np.concatenate(scores), np.tile(weights / layouts, layouts))
        means = np.array(scores) @ weights
        return Sample(np.resize(means, self.trials), layouts, is_exact=layouts == 1, states=states)

    def _curves(self, model: Model, attack: Attack) -> Floats:
        """Return the outcome of each trial at each p, shape (trials, points, amounts)."""
        amounts = np.empty((self.trials, self.curve_points, len(model.scoring.totals)))
        for layout, drawn in enumerate(self._drawn_layouts(model)):
            trials = range(layout, self.trials, self._layouts_of(model.plan))
            source = self._sampled(drawn, attack)
            distinct = trials[:1] if attack.kind == "worst" else trials  # Its trials are all the same.
            amounts[trials] = self._judged(drawn, source, distinct, len(trials) / len(distinct))
        return amounts

    def _judged(self, model: Model, source: StateSource, rows: range, progress_per_row: float) -> Floats:
        batches = []
        for batch in self.run(model, source, rows, self.threads):
            batches.append(batch)
            self.advance(progress_per_row * len(batch))
        return np.concatenate(batches)

    def _sampled(self, model: Model, attack: Attack) -> SampledStates:
        if attack in self._drawn:
            return self._drawn[attack]
        attack = with_worst_order(attack, model, self.seed, self.curve_points, self.threads)
        attacker, is_kept = Attacker(attack, model.plan), self.remembers and not attack.follows_links
        fits = is_kept and self.trials * attacker.width <= _MOST_REMEMBERED
        source = SampledStates(attacker, self.seed, self.curve_points, remembers=fits)
        return self._drawn.setdefault(attack, source) if is_kept else source

    def _references(self, model: Model) -> dict[str, Sample]:
        """Return the scores of the model's references. Plans that meet the same failures share them."""
        plan, found = model.plan, {}
        # Which buses and lines a list takes does not depend on the links, and no reference uses links.
        is_own = any(each.follows_links and not (each.nodes or each.outages) for each in self.attacks)
        for name, spec in model.references().items():
            if (key := (spec, plan if is_own else (plan.cyber, plan.physical))) not in self._reference_scores:
                with progress.task(f"Running the trials for the reference {name}", self.rows) as advance:
                    variant = replace(self, spec=spec, layouts=self.layouts if is_own else 1, advance=advance)
                    self._reference_scores[key] = Sample.pooled(variant.evaluate(plan).scores)
            found[name] = self._reference_scores[key]
        return found

    def _is_listed(self, attack: Attack) -> bool:
        return attack.is_list and len(attack.scenarios) <= self.longest_list

    def _layouts_of(self, plan: Plan) -> int:
        return self.layouts if is_randomised(plan) else 1

    def _drawn_layouts(self, model: Model) -> Iterator[Model]:
        yield model
        for layout in range(1, self._layouts_of(model.plan)):
            yield model.spec(redraw(model.plan, layout))
