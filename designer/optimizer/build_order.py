"""From two plans to the list of links to build, in order, with the value that is reached after each."""

import logging
from collections.abc import Iterator, Sequence

import numpy as np

from designer.cascade.worst import RESTART_STEPS
from designer.errors import counted
from designer.optimizer.control_value import ControlValue, by_control_value, has_operator
from designer.optimizer.ordering import by_backward_elimination, by_forward_greedy
from designer.optimizer.training import TrainingSet, WorstOrders
from designer.results.build_list import Addition, BuildList, Link, rows_lacking
from designer.robustness.evaluator import Evaluation, Evaluator
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.sources.buildable import Candidates
from designer.topology import Floats, Ints, Plan

# In nodes times trials: the most work for measuring the additions, and for the forward greedy order.
_MEASURING, _GREEDY = 1_200_000_000, 120_000_000
_AFRESH_EVERY = 10  # Of the additions that are measured, `worst` starts afresh on one in so many.
_LEAST_ORDERS = 100
_SLOWER = 500  # So many curves take as long as one cascade of a slow model.
_STEPS = 4  # Of trials with a power flow, before each round of links.
_FREE = 0.01  # A link that costs nothing counts as this share of the mean price.
_log = logging.getLogger(__name__)


class BuildOrder:
    """The way from an `old` plan to a `new` one on the same networks, measured by the `evaluator`."""

    def __init__(self, old: Plan, new: Plan, evaluator: Evaluator) -> None:
        self._old, self._new, self._evaluator = old, new, evaluator
        self._rows = rows_lacking(new, old)
        self._training = TrainingSet(evaluator.attacks, old, evaluator.spec, evaluator.threads)

    def build_list(self, quotes: Candidates | None, first: int | None) -> BuildList:
        """Order the new links by the costs in `quotes`, and measure the `first` of them, or all."""
        old, new, evaluator = self._old, self._new, self._evaluator
        links = Link.lacking(new, old, quotes)
        by, prices = _prices(links)
        if quotes and quotes.costs is not None and links and by != "cost":
            lacking = counted(sum(link.cost is None for link in links), "new link")
            _log.warning("%s has no cost for %s, so the order is by %s.", quotes.name, lacking, by)
        with progress.task("Measuring the two plans"):
            before, after = evaluator.evaluate(old), evaluator.evaluate(new)
        known = self._training.fully_searched([old, new], evaluator.seed)
        order = self._order(prices, known)
        added = [Addition(links[at], None) for at in order]
        for place, found in self._so_far(order[:first], known, after):
            added[place] = Addition(added[place].link, found.value.mean(), found.measured.get("served_mw"))
        return BuildList(
            old=old.name,
            new=new.name,
            added=tuple(added),
            removed=Link.lacking(old, new),
            by=by,
            before=before.value.mean(),
            after=after.value.mean(),
            figure=evaluator.metrics[0].key,
            attacks=tuple(map(str, evaluator.attacks)),
            trials=int(evaluator.trials),
            plan=new,
            basis=after.basis,
            exact=after.value.is_exact,
            model=evaluator.spec.name,
            metrics=evaluator.metrics,
            old_by_model=evaluator.risk_by_model(old),
            new_by_model=evaluator.risk_by_model(new),
        )

    def _built(self, some: Ints) -> Plan:
        """Return the old plan with `some` of the new links, which are numbered from 0."""
        old, new, rows = self._old, self._new, self._rows[some]
        ends, ways = np.r_[old.links, new.links[rows]], np.r_[old.directions, new.directions[rows]]
        return Plan(
            old.cyber,
            old.physical,
            ends,
            directions=ways,
            autonomous=old.autonomous,
            along=np.r_[old.along, new.along],
        )

    def _order(self, prices: Floats, known: WorstOrders) -> Ints:
        """Order the links by backward elimination; and then, if they are few, by forward greedy steps."""
        new, rows, training, trials = self._new, self._rows, self._training, self._evaluator.trials
        if has_operator(training.spec):
            value = ControlValue(training, new, self._evaluator.seed)
            return by_control_value(new.links[rows], prices, self._built, value, _STEPS)
        seed = int(stream(self._evaluator.seed, "ordering").integers(2**63))
        inner = training.evaluator(trials, seed, is_reported=False)

        def score(some: Ints) -> float:
            model = training.spec(self._built(some))
            attacks = training.attacks_with(training.updated(known, model, seed))
            return float(np.mean([inner.score(model, attack).values for attack in attacks]))

        orders = max(trials, _LEAST_ORDERS)
        order = by_backward_elimination(new, rows, prices, self._built, training, known, orders, seed)
        is_few = 0 < len(order) ** 2 * max(new.size, 500) * trials * len(training.attacks) <= _GREEDY
        return by_forward_greedy(order, prices, score) if is_few else order

    def _so_far(self, order: Ints, known: WorstOrders, end: Evaluation) -> Iterator[tuple[int, Evaluation]]:
        """Yield places in the order, from 0, each with the plan's evaluation. Skip some if there are many."""
        evaluator, training = self._evaluator, self._training
        work = self._old.size * sum(max(evaluator.trials, len(each.scenarios)) for each in evaluator.attacks)
        most = max(_MEASURING // (work * _SLOWER if training.spec.kind.is_slow else work), 2)
        places = np.unique(np.linspace(1, len(order), min(len(order), most)).round().astype(int))
        with progress.task("Measuring the additions", len(places)) as advance:
            for turn, place in enumerate(places.tolist()):
                plan, steps = self._built(order[:place]), 1 if turn % _AFRESH_EVERY else RESTART_STEPS
                known = training.updated(known, training.spec(plan), evaluator.seed + turn, steps)
                found = end if plan == self._new else evaluator.evaluate(plan, training.attacks_with(known))
                yield place - 1, found
                advance(1)


def _prices(links: Sequence[Link]) -> tuple[str, Floats]:
    """Return the unit of price, and each link's: its cost if all have one, or else its length, or else 1."""
    for by in ("cost", "kilometres"):
        prices = np.array([getattr(link, by) for link in links], dtype=np.float64)
        if prices.sum() > 0:  # It is NaN if one is not known.
            return by, np.maximum(prices, _FREE * prices.mean())
    return "links", np.ones(len(links))
