"""`diff`, which turns two plans into a list of what to build, in order."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks import Attack
from designer.cascade import model_spec
from designer.cascade.worst import AFRESH
from designer.errors import InputError, counted, quoted
from designer.errors.limits import MAX_LINKS, check_count, check_seed, check_trials
from designer.optimizer.control_value import ControlValue, by_control_value
from designer.optimizer.ordering import Building, by_backward_elimination, by_forward_greedy
from designer.optimizer.trials import Known, Trials
from designer.results.build_list import Addition, BuildList, Link, rows_lacking
from designer.results.values import Estimate
from designer.robustness.estimates import estimate
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import thread_count
from designer.sources.buildable import read_candidates
from designer.topology import LAYERS, Floats, Ints, Plan
from designer.topology.arrays import changed

if TYPE_CHECKING:
    from designer.sources.tables.table import TableSource

# In nodes times trials: what measuring the additions may take, and what trying each in each place may.
_MEASURING, _TRYING = 1_200_000_000, 60_000_000
_AFRESH_EVERY = 10  # Of the additions that are measured, `worst` starts afresh on one in so many.
_LEAST_ORDERS = 100
_SLOWER = 500  # So many curves take as long as one cascade with a power flow.
_STEPS = 4  # Of trials with a power flow, before each round of links.
_FREE = 0.01  # A link that costs nothing counts as this share of the mean price.
_log = logging.getLogger(__name__)


def diff(
    old: Plan,
    new: Plan,
    *,
    candidates: TableSource | None = None,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    model: str = "giant",
    centres: Sequence[str] = (),
    tolerance: float | None = None,
    trials: int = 200,
    seed: int = 0,
    first: int | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
) -> BuildList:
    """List the links to add and to remove. Additions come in the order that buys the most soonest.

    That is the most for their cost if all have one, or else for their length, or else for each link. The
    order is a good one, with no proof that it is the best. The figures come from other trials than it does.

    Args:
        old: The plan that is built.
        new: The plan to reach, on the same networks. Where their quantities differ, its own count.
        candidates: A table with the links' costs, as for `optimize`.
        attacks: One attack, several, or `all`.
        model: The rules of failure, as for `run_cascade`.
        centres: The control centres, likewise.
        tolerance: Sets the ratings, likewise.
        trials: How many orders of each attack a figure rests on.
        seed: Chooses them, as in `compare`.
        first: Measure the figure so far only for this many additions.
        jobs: Threads; by default one a core.
        encoding: That of the table, if it is guessed wrongly.

    >>> from designer import allocate, read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> old, new = (allocate(backbone, grid, "nearest", links=links) for links in (800, 805))
    >>> steps = diff(old, new)
    >>> len(steps.added), steps.removed, steps.added[-1].robustness == steps.after
    (5, (), True)
    """
    check_trials(trials)
    check_seed(seed)
    check_count("the number of additions to measure", first or 0, 0, MAX_LINKS)
    check_comparable(old, new)
    old = changed(old, cyber=new.cyber, physical=new.physical)
    if any(not np.array_equal(old.autonomous[layer], new.autonomous[layer]) for layer in LAYERS):
        _log.warning("The plans' autonomous nodes differ. The figures so far keep those of the old plan.")
    spec = model_spec(model, centres, tolerance=tolerance)
    bench = Trials(spec.threats([old, new], attacks), old, spec, thread_count(jobs))
    quotes = None if candidates is None else read_candidates(new.cyber, new.physical, candidates, encoding)
    rows, links = rows_lacking(new, old), Link.lacking(new, old, quotes)
    by, prices = _prices(links)
    if quotes and quotes.costs is not None and links and by != "cost":
        lacking = counted(sum(link.cost is None for link in links), "new link")
        _log.warning("%s has no cost for %s, so the order is by %s.", quotes.name, lacking, by)

    def built(some: Ints) -> Plan:
        ends, ways = (
            np.r_[old.links, new.links[rows[some]]],
            np.r_[old.directions, new.directions[rows[some]]],
        )
        return Plan(old.cyber, old.physical, ends, directions=ways, autonomous=old.autonomous)

    def measured(plan: Plan, known: Known | None = None) -> Estimate:
        return estimate(bench.figures(bench.model(plan), seed, trials, known)[1].mean(axis=0)).single()

    with progress.task("Measuring the two plans", 2) as advance:
        before = measured(old)
        advance(1)
        after = measured(new)
    known = bench.searched([old, new], seed)
    work = old.size * trials * len(bench.attacks) * (_SLOWER if spec.kind.has_power_flow else 1)
    order = _order(new, rows, prices, built, bench, known, trials, seed)
    wanted = len(order) if first is None else min(first, len(order))
    places = np.unique(np.linspace(1, wanted, min(wanted, max(_MEASURING // work, 2))).round().astype(int))
    so_far = {}
    with progress.task("Measuring the additions", len(places)) as advance:
        for turn, place in enumerate(places.tolist()):
            plan, steps = built(order[:place]), 1 if turn % _AFRESH_EVERY else AFRESH
            known = bench.pursued(bench.model(plan), known, seed + turn, steps)
            so_far[place] = after if plan == new else measured(plan, known)
            advance(1)
    added = tuple(Addition(links[at], so_far.get(place)) for place, at in enumerate(order, 1))
    figure, names = "score" if bench.are_bounded else "robustness", tuple(map(str, bench.attacks))
    removed, basis = Link.lacking(old, new), bench.model(new).basis
    return BuildList(
        old.name, new.name, added, removed, by, before, after, figure, names, int(trials), new, basis
    )


def recorded_candidates(plan: Plan) -> Path | None:
    """Give the table of candidates from which a plan was chosen, if that is still there."""
    path = plan.parameters.get("candidates")
    # After a # comes the name of a sheet.
    if isinstance(path, str) and any(Path(file).is_file() for file in (path, path.rpartition("#")[0])):
        _log.info("The candidates are those of %s, as it is now.", path)
        return Path(path)
    if path:
        _log.warning(
            "%s was chosen from %s, which is gone. Pass --candidates for costs.", quoted(plan.name), path
        )
    return None


def _order(
    new: Plan,
    rows: Ints,
    prices: Floats,
    built: Building,
    bench: Trials,
    known: Known,
    trials: int,
    seed: int,
) -> Ints:
    """Order the links by their stakes; and then, if they are few, by exact scores."""
    if bench.model.kind.has_power_flow:
        return by_control_value(new.links[rows], prices, built, ControlValue(bench, new, seed), _STEPS)
    own_seed = int(stream(seed, "ordering").integers(2**63))

    def score(some: Ints) -> float:
        model = bench.model(built(some))
        return float(bench.figures(model, own_seed, trials, bench.pursued(model, known, own_seed))[1].mean())

    order = by_backward_elimination(
        new, rows, prices, built, bench, known, max(trials, _LEAST_ORDERS), own_seed
    )
    is_few = 0 < len(order) ** 2 * max(new.size, 500) * trials * len(bench.attacks) <= 2 * _TRYING
    return by_forward_greedy(order, prices, score) if is_few else order


def _prices(links: Sequence[Link]) -> tuple[str, Floats]:
    for by in ("cost", "kilometres"):
        prices = np.array([getattr(link, by) for link in links], dtype=np.float64)
        if prices.sum() > 0:  # It is NaN if one is not known.
            return by, np.maximum(prices, _FREE * prices.mean())
    return "links", np.ones(len(links))


def check_comparable(old: Plan, new: Plan) -> None:
    """Refuse plans that are on different networks."""
    if not old.fits(new.cyber, new.physical):
        pairs = (
            f"{quoted(p.name)} links {quoted(p.cyber.name)} to {quoted(p.physical.name)}" for p in (old, new)
        )
        raise InputError(f"the plans must be on the same networks, but {', and '.join(pairs)}.")
