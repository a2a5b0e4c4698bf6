"""The attacks that the page replays stage by stage."""

from dataclasses import dataclass, replace

import numpy as np

from designer.attacks import Attack, Attacker, removed_count
from designer.cascade import Model, cascade_after, model_spec, recorded_rules
from designer.cascade.worst import aimed
from designer.report.study import Study
from designer.results import Cascade
from designer.results.comparison import ComparisonOptions
from designer.robustness.trials import attack_levels
from designer.runtime.threads import thread_count
from designer.topology import Plan

_MOST_NODES_TO_SEARCH = 30_000


@dataclass(frozen=True)
class Replay:
    """One trial of an attack, at one `p`, and the plans that meet it."""

    title: str
    attack: Attack | None  # None if nothing fails in the trial.
    p: float
    options: ComparisonOptions
    plans: list[Plan]
    scenario: str | None = None

    @classmethod
    def of(cls, study: Study) -> "Replay":
        """Choose the mildest attack that costs the best plan half its nodes or load, or else the hardest.

        There a good plan still stands and a poor one often does not. A bounded attack's targets all fail. A
        table is not read again, since the comparison holds an example from it.
        """
        title, options = study.options.attacks[0], study.options
        for table in study.comparison.provenance.tables:
            if table.attack == title:
                named = Attack("nodes", "any", table.example) if table.example else None
                return cls(title, named, 0, options, study.plans, table.scenario)
        attack, curve = Attack.parse(title), study.ranking[0].curve
        left = {at.p: at.cyber + at.physical if at.served is None else at.served for at in curve}
        hard = [p for p, share in left.items() if 2 * share <= left[1]]
        return cls(title, attack, 0 if attack.is_bounded else max(hard, default=0), options, study.plans)

    @classmethod
    def of_worst(cls, study: Study) -> "Replay | None":
        """Take as much of the worst order as costs the advised plan half its score.

        If the comparison did not try `worst`, it is searched now, on that plan alone. Give None if it is the
        comparison's first attack, which is replayed anyway, and under a power flow, which is too slow.
        """
        options, plan = study.options, study.advised
        tried = [text for text in options.attacks if text.startswith("worst")]
        if study.ranking[0].served:
            return None
        if not plan or tried[:1] == [options.attacks[0]] or (not tried and plan.size > _MOST_NODES_TO_SEARCH):
            return None
        attack, model = Attack.parse(tried[0] if tried else "worst"), _model(options, plan)
        replay = cls(str(attack), attack, 0, options, study.plans if tried else [plan])
        levels = attack_levels(replay._attacker(plan), options.seed, range(1), options.points)
        left = model.scoring.exact_score(model.sweep(levels, options.points)[0])
        return replace(
            replay, p=int(np.flatnonzero(2 * left <= left[-1]).max(initial=0)) / (options.points - 1)
        )

    def on(self, plan: Plan) -> Cascade:
        """Run it on a plan."""
        order = self._attacker(plan).order(self.options.seed, 0)
        failing = order[: removed_count(self.p, len(order)) if self.attack else 0]
        return cascade_after(_model(self.options, plan), failing, "native", None)

    def _attacker(self, plan: Plan) -> Attacker:
        options, model = self.options, _model(self.options, plan)
        return Attacker(
            aimed(self.attack or Attack(), model, options.seed, options.points, thread_count(None)), plan
        )


def _model(options: ComparisonOptions, plan: Plan) -> Model:
    return model_spec(**recorded_rules(options))(plan)
