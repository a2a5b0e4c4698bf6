"""The job of `diff`: what to build, and in what order, to get from one plan to another."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from designer.attacks import Attack
from designer.cascade import ModelSpec
from designer.errors import InputError, quoted
from designer.errors.limits import MAX_LINKS, check_count, check_seed, check_trials
from designer.errors.options import option
from designer.jobs.inputs import Default, ModelChoice, Threats, check_same_networks, check_uses_links
from designer.jobs.workspace import Workspace
from designer.optimizer.build_order import BuildOrder
from designer.results.build_list import BuildList
from designer.robustness.events import evaluator_for
from designer.runtime.threads import thread_count
from designer.sources.buildable import read_candidates
from designer.sources.catalogues import table_file
from designer.sources.tables.table import TableSource
from designer.topology import LAYERS, Plan
from designer.topology.arrays import changed

_RANDOM, _GIANT = Default("random"), Default("giant")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class DiffJob:
    """The arguments of `diff`. Those named in `inherits` default to the settings that optimised `new`."""

    old: Plan | str
    new: Plan | str
    threats: Threats
    model: ModelChoice
    candidates: "TableSource | None" = None
    trials: int = 200
    seed: int = 0
    first: int | None = None
    jobs: int | None = None
    points: int = 101
    inherits: Sequence[str] = ("model", "attacks", "candidates")

    def run(self, workspace: Workspace) -> BuildList:
        """Return the build list."""
        check_trials(self.trials)
        check_seed(self.seed)
        check_count("the number of additions to measure", self.first or 0, 0, MAX_LINKS)
        old, new = workspace.plan(self.old), workspace.plan(self.new)
        check_same_networks(old, new)
        old = changed(old, cyber=new.cyber, physical=new.physical)
        if (routed := replace(old, along=np.r_[old.along, new.along])) != old:
            _log.warning("The new plan has more fibres or old links along lines. Both are judged with those.")
            old = routed
        if any(not np.array_equal(old.autonomous[layer], new.autonomous[layer]) for layer in LAYERS):
            _log.warning("The plans' autonomous nodes differ. The values so far keep those of the old plan.")
        check_uses_links(spec := self.model.spec(new.parameters if "model" in self.inherits else None))
        attacks, threads = self._attacks(old, new, spec), thread_count(self.jobs)
        table, quotes = self.candidates, None
        if table is None and "candidates" in self.inherits:
            table = _recorded_candidates(new)
        if table is not None:
            has_feeders = "feeders" in new.parameters
            quotes = read_candidates(new.cyber, new.physical, table, self.threats.encoding, has_feeders)
        kind = evaluator_for(attacks)
        evaluator = kind(spec, attacks, self.trials, self.seed, threads, self.points, remembers=True)
        return BuildOrder(old, new, evaluator).build_list(quotes, self.first)

    def _attacks(self, old: Plan, new: Plan, spec: ModelSpec) -> list[Attack]:
        recorded = new.parameters.get("attacks") if "attacks" in self.inherits else None
        if not recorded or replace(self.threats, encoding=None, value_of_load=None) != Threats():
            return self.threats.against([old, new], spec)
        try:
            return replace(self.threats, attacks=recorded).against([old, new], spec)
        except InputError as error:
            way_out = f"{option('attacks')} chooses another"
            error.add_note(f"{quoted(new.name)} was optimised for that attack. {way_out}.")
            raise


def _recorded_candidates(plan: Plan) -> Path | None:
    """Return the table of candidates from which a plan was chosen, if that is still there."""
    path = plan.parameters.get("candidates")
    # After a # comes the name of a sheet.
    if isinstance(path, str) and any(
        table_file(Path(file)).is_file() for file in (path, path.rpartition("#")[0])
    ):
        _log.info("The candidates are those of %s, as it is now.", path)
        return Path(path)
    if path:
        sentence = "%s was chosen from %s, which is gone. Pass %s for costs."
        _log.warning(sentence, quoted(plan.name), path, option("candidates"))
    return None


def diff(
    old: Plan,
    new: Plan,
    *,
    candidates: "TableSource | None" = None,
    attacks: str | Attack | Sequence[str | Attack] = _RANDOM,
    value_of_load: float | None = None,
    model: str = _GIANT,
    centres: Sequence[str] = (),
    tolerance: float | None = None,
    trials: int = 200,
    seed: int = 0,
    first: int | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    **options: Any,
) -> BuildList:
    """List the links to add and to remove. Additions come in the order that buys the most soonest.

    That is the most for their cost if all have one, or else for their length, or else for each link. The
    order is a good one, with no proof that it is the best. The values are those that `compare` gives.

    If `new` was optimised, the command takes its model, attacks and candidates as the defaults. This function
    keeps its own defaults, and warns where they differ from those.

    Args:
        old: The plan that is built.
        new: The plan to reach, on the same networks. Where their quantities differ, those of `new` count.
        candidates: A table with the links' costs, as for `optimize`.
        attacks: One attack, several, or `all`.
        value_of_load: The cost of one MWh that events leave unserved.
        model: The rules of failure, as for `run_cascade`.
        centres: The ids of the control centres.
        tolerance: Sets the ratings under `flow`.
        options: Any further options of the model.
        trials: How many orders of each attack a value rests on.
        seed: Chooses those orders, as in `compare`.
        first: Measure the value so far only for this many additions.
        jobs: Threads; by default one a core.
        encoding: The encoding of the tables, if it is guessed wrongly.

    >>> from designer import allocate, read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> old, new = (allocate(backbone, grid, "nearest", links=links) for links in (800, 805))
    >>> steps = diff(old, new)
    >>> len(steps.added), steps.removed, steps.added[-1].robustness == steps.after
    (5, (), True)
    """
    choice = ModelChoice(str(model), {"centres": centres, "tolerance": tolerance, **options})
    recorded, spec = new.parameters, choice.spec()
    inherited = (ModelChoice() if isinstance(model, Default) else choice).spec(recorded)
    is_ignored = {  # The recorded arguments that the command would take, and that this call does not.
        "model": isinstance(model, Default),
        "attacks": isinstance(attacks, Default) and recorded.get("attacks") != [str(Attack())],
        "candidates": candidates is None,
        **{key: key not in spec.settings for key in inherited.settings},
    }
    if ignored := [option(key, recorded[key]) for key in recorded if is_ignored.get(key)]:
        sentence = "%s was optimised with %s. Pass that too, to get the answer of `designer diff`."
        _log.warning(sentence, quoted(new.name), ", ".join(ignored))
    threats = Threats(attacks, encoding=encoding, value_of_load=value_of_load)
    job = DiffJob(old, new, threats, choice, candidates, trials, seed, first, jobs, inherits=())
    return job.run(Workspace(saves=False))
