"""The cascades on the Polish grid of Korkali and others, Scientific Reports 7:44499 (2017), run again.

Their files are under the GPL, so the user supplies them. docs/flow.md says how they are laid out.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from designer.attacks import Attack
from designer.errors import InputError, counted, quoted
from designer.errors.options import option
from designer.jobs.cascade import run_cascade
from designer.jobs.compare import compare
from designer.sources import read_network
from designer.sources.columns import Columns
from designer.sources.tables.roles import SCENARIO, Role
from designer.topology import Network, Plan

# The share of the outages after which over half the load is served, by the share of the buses that fail: with
# no control, and with ideal control. They are only printed: nothing is computed from them.
_PUBLISHED = {0.025: (0.767, 0.995), 0.05: (0.553, 0.959), 0.1: (0.219, 0.588)}
_TRACED = 0.05  # The outages whose trips are listed.
_OUTAGES = re.compile(r"outages-(0\.[0-9]+)\.csv(?:\.gz)?")


class PolishFiles(NamedTuple):
    """The case, the scenarios by the share of the buses that fail in them, and perhaps the trips."""

    case: Path
    outages: dict[float, Path]
    trips: Path | None

    @classmethod
    def within(cls, folder: Path) -> "PolishFiles":
        """Return the files in `folder`, which are found by their names."""
        named = ((_OUTAGES.fullmatch(path.name), path) for path in sorted(folder.glob("outages-*")))
        cases, outages = list(folder.glob("*.m")), {float(name[1]): path for name, path in named if name}
        if len(cases) != 1 or not outages:
            found = f"has {counted(len(cases), '.m file')} and {counted(len(outages), 'table')} of outages"
            raise InputError(
                f"{folder} {found if folder.is_dir() else 'is no folder'}. {option('polish')} needs a folder "
                "with one MATPOWER case, and scenarios named as in outages-0.05.csv.gz."
            )
        trips = folder / "trips.csv"
        return cls(cases[0], dict(sorted(outages.items())), trips if trips.exists() else None)


@dataclass(frozen=True)
class PolishOutcome:
    """One table of outages under one control. `published` is the paper's `more_than_half`."""

    failed: float
    control: str
    scenarios: int
    served: float
    more_than_half: float
    published: float | None


@dataclass(frozen=True)
class Trace:
    """One scenario's trips. `differs_at` is the first that differs from the study's, from 1; or None."""

    scenario: str
    trips: int
    differs_at: int | None
    lost_mw: float


@dataclass(frozen=True)
class Polish:
    """Our results for the study's figure, and for its lists of trips."""

    outcomes: tuple[PolishOutcome, ...]
    traces: tuple[Trace, ...]


def reproduce_polish(files: PolishFiles, jobs: int | None) -> Polish:
    """Return the results of every scenario, with no control and with ideal control."""
    plan = Plan(Network(["centre"], []), read_network(files.case), [])
    attacks = {failed: Attack.read("scenarios", path) for failed, path in files.outages.items()}
    traces = _traces(plan, attacks[_TRACED], files.trips) if files.trips and _TRACED in attacks else ()
    outcomes = []
    for index, control in enumerate(("none", "ideal")):
        for failed, attack in attacks.items():
            found = compare([plan], trials=1, attacks=attack, model="flow", control=control, jobs=jobs)
            published = _PUBLISHED[failed][index] if failed in _PUBLISHED else None
            (row,) = found.ranking
            assert row.more_than_half
            served, chance = row.figure.value, round(row.more_than_half.value, 12)
            outcomes.append(PolishOutcome(failed, control, len(attack.scenarios), served, chance, published))
    return Polish(tuple(outcomes), traces)


def _traces(plan: Plan, attack: Attack, path: Path) -> tuple[Trace, ...]:
    table = Columns(path, "trips", {"scenario": SCENARIO, "branch": Role([["branch"]], is_needed=True)}, None)
    theirs = defaultdict(list)
    for line, cells in table:
        if cells["scenario"] not in attack.scenarios:
            table.fault(line, f"the outages have no scenario {quoted(cells['scenario'])}.")
        theirs[cells["scenario"]].append(table.number(line, "branch", cells["branch"]))
    table.diagnostics.raise_faults()
    traces = []
    for scenario, branches in theirs.items():
        found = run_cascade(plan, attack=attack.among(scenario), model="flow", control="none")
        ours = [trip.branch for trip in found.tripped or ()]
        pairs = enumerate(zip_longest(ours, branches), 1)
        at = next((number for number, (one, other) in pairs if one != other), None)
        traces.append(Trace(scenario, len(ours), at, round(sum(s.lost_mw for s in found.timeline), 3)))
    return tuple(traces)
