"""The attacks that the page replays stage by stage."""

from dataclasses import dataclass

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import attacked_parts, cascade_after
from designer.cascade.hours import hour_by_hour
from designer.cascade.worst import with_worst_order
from designer.report.study import Study
from designer.results import Cascade
from designer.robustness.states import attack_levels
from designer.runtime.threads import thread_count
from designer.topology import Plan
from designer.topology.naming import PartFinder

_MOST_NODES_TO_SEARCH = 30_000


@dataclass(frozen=True)
class Replay:
    """One trial of an attack, at one `p`, and the plans on which it is run."""

    title: str
    attack: Attack | None  # None if nothing fails in the trial.
    p: float
    study: Study
    plans: list[Plan]
    scenario: str | None = None
    hours: tuple[float, ...] = ()  # In an event, the repair time of each part that `attack` names.

    @classmethod
    def of(cls, study: Study) -> "Replay":
        """Choose the mildest attack that costs the best plan half its nodes or load, or else the hardest.

        At that p a good plan survives and a poor one often does not. A bounded attack's targets all fail. A
        table is not read again, since the comparison holds an example from it.
        """
        title = study.options.attacks[0]
        for table in study.comparison.provenance.tables:
            if table.attack == title:
                named = Attack("nodes", "any", table.example) if table.example else None
                return cls(title, named, 0, study, study.plans, table.scenario, table.hours)
        attack, best = Attack.parse(title), study.comparison.ranking[0]
        curve = study.comparison.by_attack[0].of(best.name).curve or best.curve
        left = {at.p: at.cyber + at.physical if at.served is None else at.served for at in curve}
        hard = [p for p, share in left.items() if 2 * share <= left[1]]
        return cls(title, attack, 0 if attack.is_bounded else max(hard, default=0), study, study.plans)

    @classmethod
    def of_worst(cls, study: Study) -> "Replay | None":
        """Return the attack `worst` at the largest p that costs the advised plan half its score.

        If the comparison did not try `worst`, it is searched now, on that plan only. Return None if it is the
        comparison's first attack, which is replayed anyway, if the model is too slow, or under events.
        """
        options, plan = study.options, study.advised
        tried = [text for text in options.attacks if text.startswith("worst")]
        if study.spec.kind.is_slow or study.comparison.ranking[0].events:
            return None
        if not plan or tried[:1] == [options.attacks[0]] or (not tried and plan.size > _MOST_NODES_TO_SEARCH):
            return None
        attack, model = Attack.parse(tried[0] if tried else "worst"), study.spec(plan)
        ordered = with_worst_order(attack, model, options.seed, options.points, thread_count(None))
        levels = attack_levels(Attacker(ordered, plan), options.seed, range(1), options.points)
        left = model.scoring.exact_score(model.sweep(levels, options.points)[0])
        p = int(np.flatnonzero(2 * left <= left[-1]).max(initial=0)) / (options.points - 1)
        return cls(str(attack), attack, p, study, study.plans if tried else [plan])

    def hour_by_hour(self, plan: Plan) -> tuple[Cascade, list[Cascade]]:
        """Return this event on `plan`, and the cascade of each of its periods."""
        finder, names = PartFinder(plan, takes_labels=True), self.attack.nodes if self.attack else ()
        parts = np.array([finder.find(name, "any") for name in names])
        return hour_by_hour(self.study.spec(plan), parts, self.hours)

    def on(self, plan: Plan) -> Cascade:
        """Return the cascade of this trial on `plan`."""
        model, options = self.study.spec(plan), self.study.options
        p = self.p if self.attack else 1
        failing = attacked_parts(model, self.attack or Attack(), p, options.seed, options.points)
        return cascade_after(model, failing, "native", None)
