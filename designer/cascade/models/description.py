"""What a model says about itself. Reports take all their words for a model from here."""

from collections.abc import Iterator, Mapping, Sequence

from designer.errors import counted
from designer.formatting import Quote, quantity
from designer.results import Comparison
from designer.results.frontier import Frontier
from designer.results.metrics import SHARE, Metric
from designer.results.values import Basis, Estimate, Unattacked
from designer.topology import LAYERS, Layer

Losses = Mapping[str, Unattacked]  # By the name of the plan.
PAPER = (
    "Yağan, Qian, Zhang and Cochran, “Optimal Allocation of Interconnecting Links in Cyber-Physical Systems”"
)


class Description:
    """The metrics and the wording of one model. A model overrides what differs for it.

    Attributes:
        name: The name under which the model is listed in `MODELS`.
        kept: What the score is a share of. It completes "That leaves 40% of".
        caveat: What the model leaves out, in one or two sentences.
        limits: The model's assumptions, as a list for the page.
        source: A sentence on where the rules come from.
        charts: The charts of a comparison, as keys of `report.figures.curves.CHARTS`.
        attack_chart: The chart that is drawn for each of several attacks, in place of those; or None.
    """

    kept = "the nodes in service"
    caveat = ""
    limits: Sequence[str] = ()
    source = ""
    charts: Sequence[str] = ("cyber", "physical", "standing")
    attack_chart: str | None = "physical"

    def __init__(self, name: str) -> None:
        self.name = name

    def metrics(self, bounded: Sequence[bool]) -> tuple[Metric, ...]:
        """Return the columns of a ranking, given which attacks are bounded. Plans are ranked by the first."""
        if all(bounded):
            meaning = f"Outcome is the mean share of {self.kept} when all the targets fail."
            return (Metric("score", "outcome", SHARE, True, meaning),)
        if any(bounded):
            meaning = (
                f"The score is the mean share of {self.kept}: after the whole of a bounded attack, and "
                "averaged over every size of any other."
            )
            return (Metric("score", "score", SHARE, True, meaning),)
        meaning = f"Robustness is the share of {self.kept}, averaged over attacks of every size."
        return (Metric("robustness", "robustness", SHARE, True, meaning),)

    def conditions(self, basis: Basis | None) -> list[str]:
        """Return sentences on the load and the control for which a result holds."""
        return []

    def warnings(self, basis: Basis | None) -> list[str]:
        """Return those of the `conditions` that a user must see even beside JSON."""
        return []

    def source_of(self, layer: Layer, basis: Basis | None) -> str:
        """Name what a node of `layer` must be connected to. It completes "cut off from"."""
        return "the largest component"

    def causes(self, basis: Basis | None) -> str:
        """Explain the two causes of failure that a map shows."""
        disconnected = f"A disconnected node is cut off from {self._sources(basis)}."
        return f"An unsupported node has no working supporter. {disconnected}"

    def _sources(self, basis: Basis | None) -> str:
        return " or from ".join(dict.fromkeys(self.source_of(layer, basis) for layer in LAYERS))

    def references(self, comparison: Comparison) -> dict[str, Estimate]:
        """Return values to show beside the plans, such as the best that is possible, by name."""
        return {}

    def findings(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield what else a comparison shows under this model."""
        yield from ()

    def frontier_findings(self, frontier: Frontier, quote: Quote) -> Iterator[str]:
        """Yield what else a frontier shows under this model."""
        yield from ()

    def cautions(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield the reasons why a ranking under this model could mislead."""
        if not (best := comparison.ranking[0]).p_c:
            yield f"{quote(best.name)} collapses even with no attack."

    def intact_losses(self, losses: Losses, basis: Basis | None, quote: Quote) -> Iterator[str]:
        """Yield what each plan loses with no attack, and then what to do about it."""
        advice = {}
        for name, loss in losses.items():
            counts = [counted(count, f"{layer} node") for layer, count in loss.lost.items() if count]
            lost, unlinked = " and ".join(counts), loss.unlinked.cyber + loss.unlinked.physical
            if unlinked:
                lost += f" ({unlinked:,} with no supporter)"
                exempt = "`designer allocate --autonomous-unlinked`"
                advice["link"] = f"Link the nodes that have no supporter, or exempt them with {exempt}."
            elif lost:
                advice["join"] = (
                    f"Nodes cut off from {self._sources(basis)} fail: join or remove the islands."
                )
            if lost:
                yield f"With no attack, {quote(name)} loses {lost}."
            if loss.unserved_mw:
                cause = "" if lost else ", for lack of generation"
                yield f"With no attack, {quote(name)} leaves {quantity(loss.unserved_mw)} MW unserved{cause}."
        yield from advice.values()

    @property
    def theory_scope(self) -> str:
        """Why the paper's equations give no prediction for some or all plans."""
        return f"Theory does not apply to the model {self.name}: its equations are those of the model giant."
