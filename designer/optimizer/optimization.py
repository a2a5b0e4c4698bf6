"""One search from start to end, within its time limit, and the test of the plan that it found."""

import math
import time

import numpy as np

from designer.attacks import Attack
from designer.optimizer.candidates import CandidateLinks
from designer.optimizer.constraints import Constraints
from designer.optimizer.holdout import Holdout
from designer.optimizer.initial_solutions import initial_solutions
from designer.optimizer.objective import Objective
from designer.optimizer.problem import SearchProblem
from designer.optimizer.search import Search
from designer.optimizer.training import TrainingSet
from designer.optimizer.validation import ValidationSet
from designer.results import Optimization
from designer.results.build_list import Link
from designer.results.values import Costs
from designer.runtime import progress
from designer.sources.buildable import Candidates
from designer.topology import Network, Plan, Quantities


def best_plan(problem: SearchProblem, name: str, quotes: Candidates | None) -> Optimization:
    """Search for the best plan, and report it beside its rivals. `quotes` have the costs of the new links."""
    constraints, kept = problem.constraints, problem.constraints.kept
    validation = ValidationSet(problem.training, kept.size, problem.seed)
    compile_search(problem.training)

    began = time.monotonic()
    with progress.task("Trying the strategies"):
        starts = initial_solutions(constraints, validation, began + problem.seconds)
        objective = Objective.named(problem.objective, starts.simple)
        holdout = Holdout(constraints, validation, objective, starts.simple)
        test_began = time.monotonic()
        holdout.evaluate(holdout.rivals[0])
    now = time.monotonic()
    # Still to be measured: the other rivals, the plan, the end of a step, and perhaps another strategy.
    deadline = began + problem.seconds - (len(holdout.rivals) + 1.5) * (now - test_began)
    if problem.training.has_worst:  # Or its searches would take all the time.
        deadline = max(deadline, now + problem.seconds / 3)
    constraints.warn_of_unlinkable_nodes()
    search = Search(constraints, validation, objective)
    state, interrupted = search.run(starts, deadline if starts.is_complete else now, problem.steps)

    plan = problem.found_plan(holdout.better(state.best.links), name, "optimized", steps=state.steps)
    own, against = holdout.evaluate(plan), tuple(holdout.against(plan, rival) for rival in holdout.rivals)
    added = Link.lacking(plan, constraints.candidates.base, quotes) if len(kept.links) or quotes else ()
    return Optimization(
        plan=plan,
        name=name,
        costs=Costs.of(plan, [kept]),
        robustness=own.robustness,
        baseline=against[0].name,
        gain=against[0].gain,
        beyond_noise=against[0].beyond_noise,
        against=against,
        by_attack=holdout.standings(plan),
        trials=validation.count,
        attacks=tuple(map(str, problem.training.attacks)),
        steps=state.steps,
        seconds=time.monotonic() - began,
        interrupted=interrupted,
        score=own.score,
        out_of_time=not (state.steps or problem.steps == 0 or interrupted),
        cost=Link.total_cost(added),
        added=added if len(kept.links) else (),
        served_mw=own.measured.get("served_mw"),
        basis=own.basis,
        exact=own.value.is_exact,
        model=problem.training.spec.name,
        metrics=holdout.evaluator.metrics,
        contingencies=own.contingencies,
        secure=problem.training.secure,
        by_model=own.measured.get("by_model", ()),
        contingency_layer=problem.training.layer,
    )


def compile_search(real: TrainingSet) -> None:
    """Run one step on a tiny plan, so that compiling the code takes no time from the `real` search."""
    megawatts = Quantities(load=[0, 1], generation=[1, 0])
    pair = Network("ab", [(0, 1)], coordinates=[(0, 0), (0, 1)], quantities=megawatts)
    empty, spec = Plan(pair, pair, []), real.spec._replace(options=real.spec.kind.options_type())
    training = TrainingSet(
        [Attack("worst" if real.has_worst else "random")], empty, spec, 1, min(real.secure, 1)
    )
    candidates = CandidateLinks.of(empty, empty.along, None, True, False)
    constraints = Constraints(candidates, np.full(empty.size, len(pair)), wanted=2, budget=1)
    validation = ValidationSet(training, 1_000_000, 0)
    with progress.task("Compiling the search"):
        starts = initial_solutions(constraints, validation, math.inf)
        Search(constraints, validation, Objective()).run(starts, math.inf, 1)
