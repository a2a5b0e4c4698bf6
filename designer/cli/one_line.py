"""The form of `compare` that makes its own plans, from two sources and a budget."""

from __future__ import annotations

from typing import Annotated

import designer
from designer.cli.flags import flag
from designer.cli.grouping import flat, group, switch, takes
from designer.cli.groups import LinkBudget, StrategyOptions
from designer.cli.hints import PairHints
from designer.errors import InputError
from designer.jobs.workspace import Workspace


@group("Sources, in place of plans")
class OneLine:
    """The options with which `compare` makes its own plans."""

    cyber: Annotated[str | None, takes("SOURCE", "The cyber network.")] = None
    physical: Annotated[str | None, takes("SOURCE", "The physical network.")] = None
    budget: LinkBudget
    strategy: Annotated[
        list[str] | None,
        takes("NAME", "A strategy to try; repeat it. [default: the paper's three]", topic="Strategy"),
    ] = None
    strategy_options: StrategyOptions
    no_store: Annotated[bool, switch("Use no database, and keep nothing.")] = False
    hints: PairHints

    def check_against(self, names: list[str] | None) -> None:
        """Refuse a command that names stored plans and has these options too, or that has neither."""
        if names and any(value for option, value in flat(self).items() if option != "encoding"):
            raise InputError(
                "stored plans are compared as they are. Sources, a budget, strategies and --no-store belong "
                "to the form with --cyber and --physical."
            )
        if not names and not (self.cyber and self.physical):
            raise InputError("name the stored plans to compare, or give --cyber, --physical and --k.")

    def plans(self, workspace: Workspace, seed: int) -> list[designer.Plan]:
        """Return one plan for each strategy. Each strategy gets the option that it takes."""
        from designer.allocator import PAPER_STRATEGIES, allocate
        from designer.allocator.strategies import option_of

        cyber, physical = self.hints.networks(str(self.cyber), str(self.physical), workspace)
        chosen = list(dict.fromkeys(self.strategy or PAPER_STRATEGIES))
        options = vars(self.strategy_options)
        unclaimed = options.keys() - set(map(option_of, chosen))  # Passed on, for `allocate` to refuse.
        if options["feeders"] is not None:
            unclaimed.add("estimate_coordinates")
        plans = []
        for name in chosen:
            own = {key: value for key, value in options.items() if key in (option_of(name), *unclaimed)}
            plans.append(allocate(cyber, physical, name, seed=seed, **vars(self.budget), **own))
        return plans

    def arguments(self) -> tuple[str, ...]:
        """Return the given options as the words of a command line."""
        words = []
        for option, value in flat(self).items():
            if value is True:
                words.append(flag(option))
            elif value is not None and value is not False:
                for each in value if isinstance(value, list) else [value]:
                    words += [flag(option), str(each)]
        return tuple(words)
