"""The job of `cascade`: one attack on one plan, stage by stage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from designer.attacks import Attack, check_attack
from designer.attacks.events import rows_of_event
from designer.attacks.listed import first_scenario, listed_parts
from designer.cascade import ModelSpec, attacked_parts, cascade_after, check_engine
from designer.cascade.hours import hour_by_hour
from designer.errors import InputError
from designer.errors.limits import check_range, check_seed
from designer.errors.options import option
from designer.jobs.inputs import ModelChoice, Threats
from designer.jobs.workspace import Workspace
from designer.results import Cascade, CascadeRecord, to_json
from designer.results.cascade import CascadeOptions
from designer.results.provenance import provenance
from designer.topology import Plan

if TYPE_CHECKING:
    from designer.store import Store


class CascadeRun(NamedTuple):
    """A cascade and what led to it. If it was stored, it has a `name`, and its `record` has a provenance."""

    cascade: Cascade
    options: CascadeOptions
    record: CascadeRecord
    name: str | None = None

    @classmethod
    def saved(cls, cascade: Cascade, options: CascadeOptions, workspace: Workspace) -> CascadeRun:
        """Store a cascade, if the workspace stores anything."""
        if not workspace.saves:
            return cls(cascade, options, cascade.record)
        record = replace(cascade.record, provenance=provenance([cascade.plan], options))
        return cls(cascade, options, record, workspace.save_result("cascade", to_json(record)))


@dataclass(frozen=True)
class CascadeJob:
    """The arguments of `run_cascade`. The default `engine` is the model's."""

    plan: Plan | str
    threats: Threats
    model: ModelChoice = field(default_factory=ModelChoice)
    seed: int = 0
    engine: str | None = None
    scenario: str | None = None

    def run(self, workspace: Workspace) -> CascadeRun:
        """Run the cascade, and store it."""
        spec, p = self.model.spec(), self.threats.p
        attack, engine = self._attack(spec), spec.kind.engines[0] if self.engine is None else self.engine
        check_seed(self.seed)
        check_engine(engine, workspace.engine_store, spec)
        check_attack(attack, plan := workspace.plan(self.plan))
        model = spec(plan)
        scenario, store = first_scenario(attack, self.seed), workspace.engine_store
        if attack.has_events and scenario:
            rows = rows_of_event(attack.table, scenario, self.seed)
            hours = [attack.table.rows[row].hours for row in rows]
            found, _ = hour_by_hour(model, listed_parts(attack, plan)[rows], hours, engine, store)
        else:
            found = cascade_after(model, attacked_parts(model, attack, p or 0, self.seed), engine, store)
        options = CascadeOptions(str(attack), p, self.seed, engine, spec.name, scenario, spec.settings)
        return CascadeRun.saved(found, options, workspace)

    def _attack(self, spec: ModelSpec) -> Attack:
        threats = self.threats
        if threats.fail and (threats.attacks or threats.p is not None):
            others = f"{option('p')} nor {option('attack')}"
            raise InputError(f"{option('fail')} names all that fails, so it goes with neither {others}.")
        attack = Attack.parse(threats.read(spec)[0])
        if threats.p is None and not attack.is_bounded:
            raise InputError(
                f"say what fails: give {option('p')}, the share that is spared, or name the nodes, as in "
                f"{option('attack', 'nodes:A,B')}."
            )
        if attack.has_events and threats.p is not None:
            raise InputError(f"an event names all that fails. Leave out {option('p')}.")
        check_range("p", threats.p or 0, 0, 1)
        if attack.kind == "worst" and spec.kind.is_slow:
            raise InputError(
                f"the model {spec.name} is too slow for the attack worst. See `designer attack`."
            )
        return attack if self.scenario is None else attack.among(self.scenario)


def run_cascade(
    plan: Plan,
    *,
    p: float | None = None,
    attack: str | Attack = "random",
    scenario: str | None = None,
    seed: int = 0,
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    engine: str = "native",
    store: Store | None = None,
    **options: Any,
) -> Cascade:
    """Attack a plan, and follow the failures stage by stage.

    Args:
        plan: The plan to attack.
        p: The share of the attack's targets that is kept. For a bounded attack, such as named nodes, it may
            be left out, and then all of them fail.
        attack: An `Attack`, or its text, such as `degree@physical` or `nodes:Berlin,Kiel`.
        scenario: Which of a table's scenarios or events. An event is followed hour by hour.
        seed: Chooses the order of failure, which is that of the first trial of `compare`.
        model: The rules of failure. Under `giant`, the paper's, only a layer's largest component functions.
            Under `supply` every component with a source does, and what counts is the load that is served.
            `flow` adds a DC power flow, relays and an operator, and its attacks hit both layers by default.
        centres: The ids of the control centres, in place of those that the cyber network has.
        control: For `flow`, where the operator can act: as far as the `plan` reaches, at `none` of the buses,
            or at all, which is `ideal`.
        tolerance: For `flow`, set each rating to its base flow and this share more.
        engine: `native`, or `cypher` to run in the database. Both give the same nodes at every stage.
        store: The database, for the Cypher engine.
        options: Any further options of the model, such as `load_factor`, which scales all loads.

    >>> from designer.topology import Network
    >>> path = Network(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)])
    >>> one_to_one = Plan(path, path, [(0, 0), (1, 1), (2, 2), (3, 3)])
    >>> run_cascade(one_to_one, attack="nodes:b").survivors
    {'cyber': ('c', 'd'), 'physical': ('c', 'd')}
    """
    choice = ModelChoice(model, {"centres": centres, "control": control, "tolerance": tolerance, **options})
    job = CascadeJob(plan, Threats(attack, p=p), choice, seed, engine, scenario)
    return job.run(Workspace(saves=False, store=store)).cascade
