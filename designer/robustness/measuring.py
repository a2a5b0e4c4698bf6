"""One plan through the trials of every attack."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from designer.allocator import is_randomised, redraw
from designer.attacks import Attack
from designer.attacks.listed import Draws, scenario_shares, turns
from designer.cascade import Model
from designer.cascade.worst import aimed
from designer.results.comparison import ComparisonOptions
from designer.results.ranking import Scenario
from designer.robustness.scores import Score
from designer.robustness.trials import Experiment, Runner
from designer.runtime.progress import Advance
from designer.topology import LAYERS, Floats
from designer.topology.standing import least_standing


class Measured(NamedTuple):
    """A plan's scores, and its very first trial, which a check can replay."""

    pooled: Score
    separate: list[Score]
    first_attack: Attack
    first_outcomes: Floats


@dataclass(frozen=True)
class Bench:
    """The trials that all plans meet, and what runs them."""

    attacks: list[Attack]
    options: ComparisonOptions
    run: Runner
    threads: int
    advance: Advance

    def measure(self, model: Model) -> Measured:
        """Score a plan over all attacks and under each."""
        plan, options, totals = model.plan, self.options, model.scoring.totals
        layouts = options.layouts if is_randomised(plan) else 1
        least = [least_standing(len(plan.network(layer)), options.min_share) for layer in LAYERS]
        shape = (options.trials, options.points, len(totals))
        all_shares, all_standing = np.zeros(shape), np.zeros(shape[:2])
        separate: list[Score] = []
        shared = replace(self, advance=lambda done: self.advance(done / layouts))  # Scenarios count once.
        for attack in self.attacks:
            outcomes, by_scenario = np.empty(shape), []
            for layout in range(layouts):
                drawn = model.spec(redraw(plan, layout)) if layout else model
                ready = aimed(attack, drawn, options.seed, options.points, self.threads)
                experiment = Experiment(drawn.plan, ready, options.points, options.seed, model.spec)
                each = shared._each_scenario(model, experiment)
                trials = range(layout, options.trials, layouts)
                if attack.outages and len(each) and options.points == 2:  # Each trial has been run already.
                    scenario = partial(Draws(attack.outages).scenario, options.seed)
                    outcomes[layout::layouts] = each[list(map(scenario, trials))]
                    self.advance(len(trials))
                else:
                    self._fill(outcomes[layout::layouts], experiment, trials)
                by_scenario.append(model.scoring.exact_score(each[:, 0]))
                if not (separate or layout):
                    first = ready, outcomes[0].copy()
            ends = model.scoring.exact_score(outcomes[:, 0]) if attack.is_bounded else None
            standing = np.asarray((outcomes[..., : len(LAYERS)] >= least).all(axis=2), dtype=np.float64)
            shares = np.divide(outcomes, totals, out=outcomes)
            score = replace(Score.of(model, layouts, shares, standing), ends=ends)
            score = _over_scenarios(score, attack, np.array(by_scenario)) if attack.scenarios else score
            separate.append(replace(score, is_exact=attack.is_sure and layouts == 1))
            all_shares += shares
            all_standing += standing
        count = len(self.attacks)
        pooled = Score.of(model, layouts, all_shares / count, all_standing / count).pooling(separate)
        return Measured(pooled, separate, *first)

    def _fill(self, outcomes: Floats, experiment: Experiment, trials: range) -> None:
        done = 0
        for batch in self.run(experiment, trials):
            outcomes[done : done + len(batch)] = batch
            done += len(batch)
            self.advance(len(batch))

    def _each_scenario(self, model: Model, experiment: Experiment) -> Floats:
        """Run every scenario once, however few the trials are. Other attacks have none."""
        names = experiment.attack.scenarios
        outcomes = np.empty((len(names), 2, len(model.scoring.totals)))
        if names:
            in_turn = experiment._replace(attack=experiment.attack.among(*names), points=2)
            self._fill(outcomes, in_turn, range(len(names)))
        return outcomes[np.argsort(turns(experiment.seed, len(names)))]


def _over_scenarios(score: Score, attack: Attack, by_layout: Floats) -> Score:
    """Put the weighted mean over all scenarios in place of each trial's own, and name the worst."""
    shares, means = scenario_shares(attack.scenarios), by_layout.mean(axis=0)
    worst = int(np.where(shares > 0, means, np.inf).argmin())
    scenario = Scenario(list(attack.scenarios)[worst], float(means[worst]))
    ends = np.resize(by_layout @ shares, len(score.areas))
    spread = np.array([by_layout.ravel(), np.tile(shares / len(by_layout), len(by_layout))])
    return replace(score, ends=ends, worst_scenario=scenario, listed=spread)
