"""The columns that the page has room for, beside those that it shares with the terminal."""

from designer.formatting import decimals
from designer.report import text
from designer.report.tables import Cell, Column, ranking_columns
from designer.results import Comparison
from designer.results.ranking import RankedPlan


def page_ranking(comparison: Comparison) -> list[Column]:
    """Return the ranking with bars, each plan's lead, and the threshold that theory predicts."""
    plans, columns = comparison.ranking, ranking_columns(comparison, comparison.ranking)
    first = [columns.pop(key) for key in ("plan", text.metrics_of(comparison)[0].key)]
    longest = max(plan.figure.value for plan in plans)
    lengths = [plan.figure.value / longest if longest > 0 else 0 for plan in plans]
    bars = [Cell(rank=rank, bar=length) for rank, length in enumerate(lengths)]
    leads = Column("lead", [_lead(comparison, plan) for plan in plans], note="over the next")
    costs = [columns.pop(key) for key in ("links", "ports", "km")]
    if any(plan.theory for plan in plans):
        columns["theory"] = Column("p_c", list(map(_predicted_threshold, plans)), note="in theory")
    return [*first, Column("", bars, "bar"), leads, *columns.values(), *costs]


def _lead(comparison: Comparison, plan: RankedPlan) -> Cell:
    if not (lead := plan.lead):
        return Cell()
    if lead.interval is None:
        note = "one trial"
    elif lead.is_sure:
        note = "a tie" if lead.interval == (0, 0) else text.certainty(comparison, plan)
    else:
        note = "beyond noise" if lead.beyond_noise else "within noise"
    return Cell(text.metrics_of(comparison)[0].number(lead.difference, decimals(lead.difference)), note=note)


def _predicted_threshold(plan: RankedPlan) -> Cell:
    if not plan.theory:
        return Cell("-")
    return Cell("collapses" if plan.theory.p_c is None else f"{plan.theory.p_c:.2f}")
