"""The options of a search, which `optimize` and `frontier` share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import designer
from designer.cli.grouping import group, takes
from designer.cli.groups import AttackFlags, Autonomy, LinkBudget, ModelFlags
from designer.cli.hints import PairHints
from designer.cli.options import Along, Candidates, EstimateCoordinates, Feeders, Jobs, Seed
from designer.jobs.workspace import Workspace

if TYPE_CHECKING:
    from designer.jobs.search import SearchRequest

_TOTAL_KM_HELP = "The most cable, kept links included. The number of links may be left open."
_SECURE_HELP = "First lower the worst loss from one failure, then from two, up to N. --layer says what fails."
_SECONDS_HELP = "The time to search for. [default: 60, unless --steps]"


@group("Budget")
class Money:
    """The budgets that only a search takes. The fields are keywords of `SearchRequest`."""

    add: Annotated[int | None, takes("N", "The budget as links beyond those kept.")] = None
    total_km: Annotated[float | None, takes("KM", _TOTAL_KM_HELP)] = None
    budget: Annotated[
        float | None, takes("COST", "The most that new links may cost, by --candidates. Likewise.")
    ] = None


@group("Constraints")
class ConstraintFlags:
    """The constraints on a plan."""

    keep: Annotated[str | None, takes("PLAN", "Links that are built already. They stay.")] = None
    candidates: Candidates = None
    cyber_ports: Annotated[
        str | None, takes("N|FILE", "The most links on a cyber node, or a node table with a column ports.")
    ] = None
    physical_ports: Annotated[str | None, takes("N|FILE", "Likewise for a physical node.")] = None
    max_km: Annotated[float | None, takes("D", "The longest new link.")] = None
    estimate_coordinates: EstimateCoordinates = False
    feeders: Feeders = None
    along: Along = None


@group("Search")
class SearchEffort:
    """The objective and the length of a search. The fields are keywords of `SearchRequest`."""

    objective: Annotated[
        str, takes("NAME", "mean, over the attacks; or regret: the least lead on the simple strategies.")
    ] = "mean"
    secure: Annotated[int, takes("N", _SECURE_HELP)] = 0
    seconds: Annotated[float | None, takes("N", _SECONDS_HELP)] = None
    steps: Annotated[int | None, takes("N", "Stop after N steps; with the seed, this fixes the plan.")] = None
    seed: Seed = 0
    jobs: Jobs = None


@group("Search")
class Searching:
    """All options of a search except its networks, its name and its model."""

    links: LinkBudget
    money: Money
    constraints: ConstraintFlags
    attacks: AttackFlags
    autonomy: Autonomy
    effort: SearchEffort
    hints: PairHints

    def request(
        self, workspace: Workspace, cyber: str, physical: str, model: ModelFlags, p: float | None = None
    ) -> SearchRequest:
        """Read the networks and the kept plan, and return the request for a job."""
        from designer.jobs.search import SearchRequest

        limits, encoding, choice = self.constraints, self.hints.encoding, model.choice()
        threats = self.attacks.threats(encoding, p).parsed(choice.spec())
        networks = self.hints.networks(cyber, physical, workspace)
        kept = designer.Plan(*networks, []) if limits.keep is None else workspace.plan(limits.keep)
        given = vars(self.links) | vars(self.money) | vars(limits) | vars(self.effort)
        given["keep"] = self.autonomy.given_to(kept, self.effort.seed)
        given["cyber_ports"] = _ports(limits.cyber_ports)
        given["physical_ports"] = _ports(limits.physical_ports)
        return SearchRequest(*networks, threats, choice, **given, encoding=encoding)


def _ports(given: str | None) -> float | Path | None:
    """Return a port limit as a number if it reads as one, and otherwise as the path of a node table."""
    if given is None:
        return None
    try:
        return int(number) if (number := float(given)).is_integer() else number
    except ValueError:
        return Path(given)
