"""The metric of events, and what it shows in sentences. It is the same for each model that counts load."""

from collections.abc import Iterator, Sequence

from designer.cascade.models.description import Description, Losses
from designer.cascade.models.load import LoadDescription
from designer.errors.options import option
from designer.formatting import Quote, amount, quantity
from designer.results import Comparison
from designer.results.metrics import Metric
from designer.results.values import Basis, Estimate

_MEANING = "Unserved energy is the load lost, summed over the hours of each event, times its frequency."
UNSERVED = Metric("unserved_mwh", "unserved energy", "MWh a year", False, _MEANING)

_HOURS_A_YEAR = 8_760
_OVERLAPPING = 0.25  # If events fill more than this share of a year, many would overlap.
_LEFT_OUT = "Events never overlap, repair times are given, and restoration is instant."


class EventDescription(LoadDescription):
    """The metrics and the wording of a `model` under events."""

    charts, attack_chart = ("exceedance",), None

    def __init__(self, model: Description) -> None:
        self._model, self.name, self.source = model, model.name, model.source
        self.caveat = f"{model.caveat} {_LEFT_OUT}"
        self.limits = (
            *model.limits,
            "No repair crews are scheduled. After each repair, the load is served again at once.",
            "A battery drains from the start of an event, even while its router still has power.",
            "The load is the same at every hour of the year.",
        )

    def metrics(self, bounded: Sequence[bool]) -> tuple[Metric, ...]:
        """Return the unserved energy."""
        return (UNSERVED,)

    def conditions(self, basis: Basis | None) -> list[str]:
        """Return the model's own conditions."""
        return [each.replace("shares are of all", "there are") for each in self._model.conditions(basis)]

    def causes(self, basis: Basis | None) -> str:
        """Explain the causes of failure that a map shows."""
        return "An unsupported node has no working supporter. A disconnected one is cut off from its sources."

    def references(self, comparison: Comparison) -> dict[str, Estimate]:
        """Return the unserved energy with ideal communication, if that is the same for all plans."""
        ideal, *others = {plan.ideal_mwh for plan in comparison.ranking}
        return {"ideal communication": ideal} if ideal and not others else {}

    def findings(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield what communication costs the best plan under each model, and its largest risk."""
        best = comparison.ranking[0]
        for risk in best.by_model:
            cost = risk.communication_cost
            money = f", which cost {amount(cost.value)} a year" if cost else ""
            yield (
                f"Under {risk.model}, {quote(best.name)} leaves {UNSERVED.text(risk.unserved_mwh.value)} "
                f"unserved. Communication causes {quantity(risk.communication_mwh.value)} of them{money}."
            )
        if len(best.by_model) > 1:
            yield "A bus with no communication fails under supply, and runs on under flow. Use both figures."
        elif best.unserved_cost:
            yield f"The grid has the data for {self.name} only. The other model can give quite another cost."
        else:
            both = f"{option('model', 'flow')} or {option('value_of_load')} shows both"
            yield f"The models supply and flow can differ greatly. If the grid has the data, {both}."

    def cautions(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield whether the other model has another winner, and whether many events would overlap."""
        best = comparison.ranking[0]
        leader = min(comparison.ranking, key=lambda plan: plan.by_model[-1].unserved_mwh.value)
        if leader is not best and (model := leader.by_model[-1].model) == best.by_model[-1].model:
            yield f"Under {model}, {quote(leader.name)} loses less than {quote(best.name)}."
        hours = sum(event.frequency * event.hours for event in best.events)
        if hours > _OVERLAPPING * _HOURS_A_YEAR:
            yield f"The events last {hours:,.0f} hours a year, so many would overlap. That is left out."

    def intact_losses(self, losses: Losses, basis: Basis | None, quote: Quote) -> Iterator[str]:
        """Yield what each plan loses with no event, and how that is counted."""
        yield from self._model.intact_losses(losses, basis, quote)
        if any(loss.unserved_mw for loss in losses.values()):
            yield "Load that is lost with no event counts only for the hours of the events."
