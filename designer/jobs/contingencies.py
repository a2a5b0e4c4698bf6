"""The jobs of `attack` and `critical`: which few parts do the most harm, together or each alone."""

from __future__ import annotations

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from designer.attacks import Attack
from designer.cascade import Model, cascade_after, check_engine
from designer.cascade.worst import worst_set
from designer.errors import InputError, quoted
from designer.errors.limits import MAX_SECONDS, allowed_seconds, check_count, check_seed
from designer.errors.options import option
from designer.jobs.cascade import CascadeRun
from designer.jobs.inputs import Default, ModelChoice
from designer.jobs.workspace import Workspace
from designer.results.cascade import CascadeOptions
from designer.results.worst import Target, WorstAttack
from designer.robustness.criticality import single_failures
from designer.runtime.threads import thread_count
from designer.topology import Plan
from designer.topology.parts import noun

if TYPE_CHECKING:
    import pandas as pd

    from designer.store import Store

_DEFAULT_SECONDS = 3
_CYBER = Default("cyber")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class AttackJob:
    """The arguments of `worst_attack`. The defaults of `layer` and `engine` are the model's."""

    plan: Plan | str
    size: int
    model: ModelChoice
    layer: str | None = None
    engine: str | None = None
    seconds: float | None = None
    steps: int | None = None
    seed: int = 0
    jobs: int | None = None

    def run(self, workspace: Workspace) -> tuple[WorstAttack, str | None]:
        """Find the worst set. Return it with the name under which its cascade is stored, if it is."""
        spec, threads = self.model.spec(), thread_count(self.jobs)
        layer = spec.kind.default_layer if self.layer is None else self.layer
        engine = spec.kind.engines[0] if self.engine is None else self.engine
        seconds = allowed_seconds(self.seconds, self.steps, _DEFAULT_SECONDS)
        check_seed(self.seed)
        check_engine(engine, workspace.engine_store, spec)
        model = spec(plan := workspace.plan(self.plan))
        if not (count := len(model.parts.of(layer))):
            raise InputError(f"plan {quoted(plan.name)} has no {noun(layer)}. Choose another layer.")
        check_count(f"the size of an attack on {noun(layer)}s", self.size, 1, count)
        began = time.monotonic()
        found = worst_set(model, layer, self.size, seconds, self.steps, self.seed, threads)
        took, parts = time.monotonic() - began, model.parts.described(found.parts)
        result = WorstAttack(
            cascade=cascade_after(model, found.parts, engine, workspace.engine_store),
            layer=layer,
            targets=tuple(Target(part.layer, part.id, part.label(plan)) for part in parts),
            share=float(model.scoring.exact_score(model.contingencies(found.parts[None]))[0]),
            proved=found.proved,
            steps=found.steps,
            seconds=took,
            proof_seconds=found.proof_seconds if found.proof_seconds <= MAX_SECONDS else None,
        )
        named = Attack("nodes", "any", tuple(f"{part.layer}:{part.id}" for part in parts))
        options = CascadeOptions(str(named), None, self.seed, engine, spec.name, None, spec.settings)
        return result, CascadeRun.saved(result.cascade, options, workspace).name


@dataclass(frozen=True)
class CriticalJob:
    """The arguments of `critical`."""

    plan: Plan | str
    model: ModelChoice
    layer: str = "both"
    jobs: int | None = None

    def run(self, workspace: Workspace) -> tuple[pd.DataFrame, Model]:
        """Return the ranking of the parts, and the model that gave it."""
        spec, threads = self.model.spec(), thread_count(self.jobs)
        model = spec(workspace.plan(self.plan))
        return single_failures(model, self.layer, threads), model


def worst_attack(
    plan: Plan,
    size: int,
    *,
    layer: str = _CYBER,
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    engine: str = "native",
    store: Store | None = None,
    jobs: int | None = None,
    **options: Any,
) -> WorstAttack:
    """Find the set of `size` parts that leaves the least, and run its cascade.

    If all sets can be tried within the limits, they are, and the result is proved. Otherwise it is the worst
    that annealing found, and at least as harsh as the first `size` targets of the built-in attacks.

    Args:
        plan: The plan to attack.
        size: How many parts fail.
        layer: Which parts may fail, as for an `Attack`. Under `flow` the command's default is `both`.
        seconds: The time to search for; 3 unless `steps` is given.
        steps: The most steps to take. With the seed, they fix the set, for any number of threads.
        seed: Chooses the moves.
        model: The rules of failure, as for `run_cascade`.
        centres: The ids of the control centres.
        control: Where the operator can act under `flow`.
        tolerance: Sets the ratings under `flow`.
        options: Any further options of the model.
        engine: Runs the cascade of the set that is found. The search itself is native.
        store: The database, for the Cypher engine.
        jobs: Threads; by default one a core.

    >>> from designer import Network
    >>> path = Network("abcde", [(0, 1), (1, 2), (2, 3), (3, 4)])
    >>> found = worst_attack(Plan(path, path, [(n, n) for n in range(5)]), 2)
    >>> found.attacked["cyber"], found.share, found.proved
    (('b', 'd'), 0.2, True)
    """
    choice = ModelChoice(model, {"centres": centres, "control": control, "tolerance": tolerance, **options})
    if isinstance(layer, Default) and (usual := choice.spec().kind.default_layer) != layer:
        sentence = "This result holds for the cyber layer only. Under %s, `designer attack` takes %s."
        _log.warning(sentence, model, option("layer", usual))
    job = AttackJob(plan, size, choice, str(layer), engine, seconds, steps, seed, jobs)
    found, _ = job.run(Workspace(saves=False, store=store))
    return found


def critical(
    plan: Plan,
    *,
    layer: str = "both",
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    jobs: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Rank the nodes of both layers by the loss that each one's failure causes, the worst first.

    The columns are `layer, id, label, loss, cyber_lost, physical_lost`. The last two count the nodes that
    survive with no attack, less those that survive this one; `loss` is the fall in the `model`'s score,
    by default the mean of the two as shares of their layers. It can be negative, when a failure lets a better
    component be the largest. Of equal losses the earliest node comes first. `layer` chooses other parts, as
    an attack's does; an edge or a link has the id `A--B`. The model's options are those of `run_cascade`.

    Under `supply` and `flow`, `loss` is a share of all load and `lost_mw` the same in MW. Under `flow` each
    failure takes a whole cascade; under `giant` and `supply`, its time grows only with the harm it does.

    >>> from designer import Network
    >>> path = Network(["a", "b", "c"], [(0, 1), (1, 2)])
    >>> worst = critical(Plan(path, path, [(0, 0), (1, 1), (2, 2)])).iloc[0]
    >>> worst["layer"], worst["id"], int(worst["physical_lost"])
    ('cyber', 'b', 2)
    """
    choice = ModelChoice(model, {"centres": centres, "control": control, "tolerance": tolerance, **options})
    table, _ = CriticalJob(plan, choice, layer, jobs).run(Workspace(saves=False))
    return table
