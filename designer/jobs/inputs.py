"""The choices that all jobs share: the model and the attacks. Their defaults are decided here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from designer.attacks import Attack, threats_to
from designer.attacks.attack import DefaultLayer
from designer.attacks.threats import Given
from designer.cascade import ModelSpec, model_spec
from designer.cascade.models.load import LoadModel
from designer.errors import InputError, quoted
from designer.errors.limits import MAX_BUDGET, check_range
from designer.errors.options import option
from designer.topology import Plan
from designer.topology.arrays import changed


class Default(str):
    """A default value of a Python function, marked because its command has another default."""


@dataclass(frozen=True)
class ModelChoice:
    """A model by its name, and its options by their keywords. None stands for a default."""

    name: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)

    def spec(self, recorded: Mapping[str, Any] | None = None) -> ModelSpec:
        """Return the checked model. The `recorded` parameters of a plan take the place of the defaults."""
        recorded = recorded or {}
        spec = model_spec(recorded.get("model", "giant") if self.name is None else self.name, **self.options)
        if spec.name != recorded.get("model"):
            return spec
        inherited = {name: recorded.get(name) for name in vars(spec.options)}
        return model_spec(spec.name, **inherited | spec.settings)


@dataclass(frozen=True)
class Threats:
    """The attacks of a job, as they were given.

    Attributes:
        attacks: One attack, several, or `all`. The default is `random`, unless parts are named in `fail`.
        fail: The names of parts that fail together, as one more attack.
        layer: What the attacks hit if they name no layer. The default is the model's.
        p: The share of its targets that an attack spares, unless it is bounded. The default is the model's.
        encoding: The encoding of the tables that the attacks name.
        value_of_load: The cost of one MWh that events leave unserved.
    """

    attacks: Given | None = None
    fail: Sequence[str] = ()
    layer: str | None = None
    p: float | None = None
    encoding: str | None = None
    value_of_load: float | None = None

    def read(self, spec: ModelSpec) -> list[str | Attack]:
        """Parse the attacks and read their tables. `all` stays text, since it depends on the plans."""
        layer = DefaultLayer(spec.kind.default_layer) if self.layer is None else self.layer
        given = [self.attacks] if isinstance(self.attacks, str | Attack) else self.attacks
        if given is None:
            given = [] if self.fail else ["random"]
        attacks = [
            each if each == "all" else Attack.parse(each, layer, encoding=self.encoding) for each in given
        ]
        if self.fail:
            attacks.append(Attack("nodes", str(layer), tuple(self.fail)))
        if events := next((each for each in attacks if isinstance(each, Attack) and each.has_events), None):
            return [self._checked_events(events, len(set(attacks)), spec)]
        if self.value_of_load is not None:
            raise InputError(
                f"{option('value_of_load')} is for events. Add {option('attacks', 'events:FILE')}."
            )
        return attacks

    def _checked_events(self, events: Attack, attacks: int, spec: ModelSpec) -> Attack:
        """Refuse events beside other `attacks`, or with no megawatts. Return them with the value of load."""
        if not issubclass(spec.kind, LoadModel):
            models = f"{option('model', 'supply')} or {option('model', 'flow')}"
            raise InputError(f"events need megawatts, and the model {spec.name} counts nodes. Give {models}.")
        if attacks > 1:
            raise InputError(
                "events are counted in MWh a year, so they are never averaged with another attack. Put all "
                "events into one table, and run other attacks apart."
            )
        if self.value_of_load is None:
            return events
        check_range("the value of load", self.value_of_load, 0, MAX_BUDGET)
        return changed(events, value_of_load=float(self.value_of_load))

    def parsed(self, spec: ModelSpec) -> "Threats":
        """Return a copy with the attacks read, so that a bad one is refused before the database opens."""
        return replace(self, attacks=self.read(spec), fail=())

    def against(self, plans: Sequence[Plan], spec: ModelSpec) -> list[Attack]:
        """Return the attacks, checked against the plans, and each with its size if the model needs one."""
        kind, p = spec.kind, self.p
        attacks = threats_to(plans, self.read(spec), kind.default_p if p is None else p, kind.default_layer)
        if p is not None and all(attack.p != p for attack in attacks):
            raise InputError(f"{option('p')} is for an attack such as random, but these all say what fails.")
        return attacks


def check_same_networks(*plans: Plan) -> None:
    """Refuse plans that are on different networks."""
    if not all(plan.fits(plans[0].cyber, plans[0].physical) for plan in plans):
        pairs = [f"{quoted(p.name)} links {quoted(p.cyber.name)} to {quoted(p.physical.name)}" for p in plans]
        raise InputError(f"the plans must be on the same networks, but {', and '.join(pairs)}.")


def check_uses_links(spec: ModelSpec) -> None:
    """Refuse to choose or order links under options with which they make no difference."""
    if not spec.options.uses_links:
        raise InputError(f"with these options of the model {spec.name}, the links make no difference.")
