"""The options of a search, which `optimize` and `frontier` share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import designer
from designer.cli.grouping import group
from designer.cli.groups import Autonomy, Budget, Rules, Threats
from designer.cli.hints import PairHints
from designer.cli.options import Candidates, EstimateCoordinates, Jobs, Seed
from designer.cli.workspace import Workspace


@group("Budget")
class Money:
    """What may be spent besides the links, under the names that the library gives the options."""

    add: Annotated[int | None, Option(metavar="N", help="The budget as links beyond those kept.")] = None
    total_km: Annotated[
        float | None,
        Option(
            metavar="KM", help="The most cable, kept links included. The number of links may be left open."
        ),
    ] = None
    budget: Annotated[
        float | None,
        Option(metavar="COST", help="The most that new links may cost, by --candidates. Likewise."),
    ] = None


@group("Constraints")
class Constraints:
    """What a plan must keep to."""

    keep: Annotated[str | None, Option(metavar="PLAN", help="Links that are built already. They stay.")] = (
        None
    )
    candidates: Candidates = None
    cyber_ports: Annotated[
        str | None,
        Option(metavar="N|FILE", help="The most links on a cyber node, or a node table with a column ports."),
    ] = None
    physical_ports: Annotated[str | None, Option(metavar="N|FILE", help="Likewise for a physical node.")] = (
        None
    )
    max_km: Annotated[float | None, Option(metavar="D", help="The longest new link.")] = None
    estimate_coordinates: EstimateCoordinates = False


@group("Search")
class Effort:
    """What to raise and for how long, under the library's names."""

    objective: Annotated[
        str,
        Option(
            metavar="NAME", help="mean, over the attacks; or regret: the least lead on the simple strategies."
        ),
    ] = "mean"
    seconds: Annotated[
        float | None, Option(metavar="N", help="The time to search for. [default: 60, unless --steps]")
    ] = None
    steps: Annotated[
        int | None, Option(metavar="N", help="Stop after N steps; with the seed, this fixes the plan.")
    ] = None
    seed: Seed = 0
    jobs: Jobs = None


@group("Search")
class Searching:
    """All that a search takes but its networks and its name."""

    links: Budget
    money: Money
    constraints: Constraints
    threats: Threats
    rules: Rules
    autonomy: Autonomy
    effort: Effort
    hints: PairHints

    def arguments(self, workspace: Workspace, cyber: str, physical: str) -> dict[str, Any]:
        """Read the networks, the kept plan and the attacks, and give the library's arguments."""
        model, limits = self.rules.arguments(), self.constraints
        attacks = self.threats.attacks(self.hints.encoding, model["model"])
        networks = self.hints.networks(cyber, physical, workspace)
        kept = designer.Plan(*networks, []) if limits.keep is None else workspace.store.plan(limits.keep)
        return {
            **vars(self.links) | vars(self.money) | vars(limits) | vars(self.effort),
            "cyber": networks[0],
            "physical": networks[1],
            "keep": self.autonomy.given_to(kept, self.effort.seed),
            "candidates": limits.candidates and limits.candidates.absolute(),  # `diff` reads it again.
            "cyber_ports": _ports(limits.cyber_ports),
            "physical_ports": _ports(limits.physical_ports),
            "attacks": attacks,
            **model,
            "encoding": self.hints.encoding,
        }


def _ports(given: str | None) -> float | Path | None:
    """Take what reads as a number for one, whole or not, and anything else for a file."""
    if given is None:
        return None
    try:
        return int(number) if (number := float(given)).is_integer() else number
    except ValueError:
        return Path(given)
