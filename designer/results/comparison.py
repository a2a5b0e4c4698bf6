"""The result of comparing plans."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import nan
from typing import TYPE_CHECKING, Annotated, Any

from designer.errors import InputError
from designer.results.codec import OMITTED, OTHERS, Key, read_fields, to_json
from designer.results.metrics import Metric
from designer.results.provenance import Provenance, RecordedModel
from designer.results.ranking import AttackRanking, RankedPlan
from designer.results.risk import Risk
from designer.results.values import Basis, Estimate
from designer.topology.arrays import changed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ComparisonOptions(RecordedModel):
    """The arguments of `compare` that a comparison records."""

    trials: int
    points: int
    seed: int
    layouts: int
    min_share: float
    attacks: tuple[str, ...]
    engine: str
    model: str = "giant"
    model_options: Annotated[Mapping[str, Any], OTHERS] = field(default_factory=dict, hash=False)
    layer: str = "cyber"  # The parts of which the contingencies are sets.
    value_of_load: float | None = None


@dataclass(frozen=True)
class Check:
    """A cascade that was replayed in Cypher, where it gave the same nodes."""

    plan: str
    p: float
    stages: int


@dataclass(frozen=True, init=False, repr=False)
class Comparison:
    """Plans in their ranking. `Comparison(document)` reads the values of `to_dict` or `Store.result`.

    Attributes:
        ranking: The plans, best first; under several attacks, by the mean over them.
        by_attack: The ranking under each attack alone.
        intervals_cover: The sources of randomness that the intervals cover: `attacks`, and perhaps `layouts`.
        checked_in_cypher: The cascades that were replayed in the database.
        provenance: What is needed to run it again.
        metrics: The columns of the ranking. Plans are ranked by the first. Version 0.1 stored none.
    """

    ranking: Annotated[tuple[RankedPlan, ...], Key("plans")]
    by_attack: tuple[AttackRanking, ...]
    intervals_cover: tuple[str, ...]
    checked_in_cypher: tuple[Check, ...]
    provenance: Provenance[ComparisonOptions]
    # What a document holds besides, such as the name under which it is stored. `to_dict` gives it back.
    _other_keys: Annotated[Mapping[str, Any], OMITTED] = field(compare=False)
    metrics: tuple[Metric, ...] = ()

    def __init__(self, document: Mapping[str, Any]) -> None:
        fields = read_fields(Comparison, document)
        others = {key: value for key, value in document.items() if key not in ("plans", *fields)}
        vars(self).update(fields, _other_keys=copy.deepcopy(others))

    @classmethod
    def of(
        cls,
        ranking: tuple[RankedPlan, ...],
        by_attack: tuple[AttackRanking, ...],
        checks: tuple[Check, ...],
        provenance: Provenance[ComparisonOptions],
        metrics: tuple[Metric, ...],
    ) -> Comparison:
        """Return a comparison made from its parts."""
        redrawn = any(plan.layouts > 1 for plan in ranking)
        return changed(
            object.__new__(cls),
            ranking=ranking,
            by_attack=by_attack,
            intervals_cover=("attacks", "layouts") if redrawn else ("attacks",),
            checked_in_cypher=checks,
            provenance=provenance,
            metrics=metrics,
            _other_keys={},
        )

    def __repr__(self) -> str:
        ranking = ", ".join(f"{plan.name} {plan.figure.value:.3f}" for plan in self.ranking)
        return f"<Comparison: {ranking}>"

    @property
    def basis(self) -> Basis | None:
        """The total load and the control centres of the best plan, if the model counts load."""
        return self.ranking[0].basis

    @property
    def model(self) -> str:
        """The name of the model of failure."""
        return self.provenance.options.model

    @property
    def name(self) -> str | None:
        """The name under which it is stored, if that is known."""
        return self._other_keys.get("name")

    def secure(self, name: str) -> int:
        """Return the `secure` of the search that found the plan `name`; 0 if that was for other failures."""
        given = next(plan for plan in self.provenance.plans if plan.name == name).parameters
        options, size = self.provenance.options, given.get("secure")
        is_same = (given.get("model", "giant"), given.get("layer", "cyber")) == (options.model, options.layer)
        return (
            size
            if isinstance(size, int) and is_same and given.get("centres", []) == [*options.centres]
            else 0
        )

    def stored_as(self, name: str | None) -> Comparison:
        """Return a copy with the name under which it is stored; None says that it is not stored."""
        return changed(self, _other_keys={**self._other_keys, "name": name})

    def made_with(self, arguments: tuple[str, ...]) -> Comparison:
        """Return a copy that records the arguments with which a command made the plans."""
        return changed(self, provenance=replace(self.provenance, arguments=arguments))

    def to_dict(self) -> dict[str, Any]:
        """Return everything as JSON values, as `designer compare --json` prints it."""
        return {**to_json(self._other_keys), **to_json(self)}

    @property
    def table(self) -> pd.DataFrame:
        """One row a plan, best first. `lead` is over the next row; `_low` and `_high` end 95% intervals."""
        import pandas as pd

        return pd.DataFrame(map(_row, self.ranking))

    @property
    def curves(self) -> pd.DataFrame:
        """One row for each plan and value of p: `name, p, cyber, physical, p_inf`, and any `served`.

        Under several attacks those are means over the attacks, which describe no single event. The curves
        of each attack follow, in columns such as `served random@cyber`.

        Under events a row is `name, event_mwh, frequency`: the times a year that an event loses more.
        """
        import pandas as pd

        if self.ranking[0].exceedance:
            return pd.DataFrame({"name": p.name, **vars(each)} for p in self.ranking for each in p.exceedance)
        shares = ["cyber", "physical", "p_inf", "served"] if self.basis else ["cyber", "physical", "p_inf"]
        rows = [vars(point) | {"name": plan.name} for plan in self.ranking for point in plan.curve]
        frame = pd.DataFrame(rows, columns=["name", "p", *shares])
        for under in self.by_attack:
            if points := [vars(point) for plan in self.ranking for point in under.of(plan.name).curve]:
                frame = frame.join(pd.DataFrame(points, columns=shares).add_suffix(f" {under.attack}"))
        return frame

    @property
    def events(self) -> pd.DataFrame:
        """One row an event, the best plan's largest risk first: `event, frequency, hours, ideal_mwh`.

        Each plan adds `unserved_mwh NAME`, in a year, and `event_mwh NAME`, for each time.
        """
        import pandas as pd

        if not self.ranking[0].events:
            raise InputError("this comparison has no events. Compare under the attack events:FILE.")
        frames = {plan.name: pd.DataFrame(map(vars, plan.events)).set_index("event") for plan in self.ranking}
        shared = frames[self.ranking[0].name][["frequency", "hours", "ideal_mwh"]]
        own = {f"{key} {name}": frames[name][key] for key in ("unserved_mwh", "event_mwh") for name in frames}
        return shared.assign(**own).reset_index()


def _row(plan: RankedPlan) -> dict[str, object]:
    lead, costs = plan.lead, plan.costs
    row: dict[str, object] = {
        "name": plan.name,
        "strategy": plan.strategy,
        "links": costs.links,
        **_with_interval("robustness", plan.robustness),
        **_with_interval("p_c", plan.p_c),
        **_with_interval("lead", Estimate(lead.difference, lead.interval) if lead else None),
        "lead_beyond_noise": lead.beyond_noise if lead else None,
        "kilometres": costs.kilometres,
        "links_without_length": costs.links_without_length,
        **{f"most_{layer}_links": most for layer, most in costs.most_links.items()},
    }
    if plan.score:
        row |= _with_interval("outcome", plan.outcome) | _with_interval("score", plan.score)
    if plan.basis:
        row |= {"served_mw": plan.served_mw, "load_mw": plan.basis.load_mw}
    if plan.served:
        for name in ("served", "more_than_half", "no_control", "ideal_control", "share_of_gap"):
            row |= _with_interval(name, getattr(plan, name))
        row["worst_5_percent"] = plan.worst_5_percent
    for name, value in plan.other_metrics.items():
        row |= _with_interval(name, value)
    row |= _risk_columns(plan.by_model)
    for name in ("whole_links", "whole_kilometres", "feeders", "feeder_kilometres"):
        row[name] = getattr(costs, name)
    for worst in plan.contingencies:
        key = f"worst_loss_{worst.size}"
        row[key] = worst.worst_loss
        if plan.basis:
            row[f"{key}_mw"] = worst.worst_loss_mw
        row |= {f"{key}_parts": "; ".join(worst.parts), f"{key}_proved": worst.proved}
    return row


def _risk_columns(risks: tuple[Risk, ...]) -> dict[str, float]:
    """Return the energies under the first model, and then all figures with their model's name before them."""
    values = {name: value for risk in risks[:1] for name, value in vars(risk).items() if name.endswith("mwh")}
    values |= {f"{risk.model}_{name}": value for risk in risks for name, value in vars(risk).items()}
    columns = (_with_interval(name, value) for name, value in values.items() if isinstance(value, Estimate))
    return {key: value for each in columns for key, value in each.items()}


def _with_interval(name: str, estimate: Estimate | None) -> dict[str, float]:
    low, high = estimate.interval if estimate and estimate.interval else (nan, nan)
    return {name: estimate.value if estimate else nan, f"{name}_low": low, f"{name}_high": high}
