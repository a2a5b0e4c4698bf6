"""The columns of outages, candidates, ports and links, and how each is found in a table."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple
from unicodedata import normalize

from designer.errors import listed
from designer.sources.attributes import LABELS, PERCENT, plain
from designer.sources.diagnostics import Diagnostics
from designer.sources.tables.headings import ENDS, HEADINGS, IDS, LINKS
from designer.sources.tables.table import HEAD_ROWS, Body

_UNIT = re.compile(r"(?:[ _]in[ _]?)?(?:[(\[]([^()\[\]]*)[)\]]|(%|percent|pct|k?(?:euro?|usd|gbp|[€$£])))$")
_GUIDS = ("guid", "uuid", "mrid")
_KEYS = ("", "id", "no", "number", "code", "name", "label", *_GUIDS)


class Role(NamedTuple):
    """A column that a reader asks for."""

    headings: Sequence[Collection[str]]  # In groups. A later group counts only if the earlier are absent.
    is_needed: bool = False
    ids_of: str = ""  # The layer whose ids it holds, or `any`. It may then have any heading.
    units: Mapping[str, float] = {}  # Those that are converted, each with how many of it make 1.
    other_units: str = ".*"  # A pattern for the units that its heading may have besides.
    most: float = math.inf  # Its largest number.


Roles = Mapping[str, Role]

ROUTERS = tuple(map("".join, product(("cyber", "router", "rtu"), _KEYS)))
BUSES = tuple(map("".join, product(("physical", "bus", "substation", "station"), _KEYS)))
_NODES = ((*IDS, *_GUIDS, *ROUTERS, *BUSES), LABELS)
_SCENARIOS = (("scenario", "scenarioid", "event", "eventid", "contingency"), ("scenarioname", "eventname"))
_CHANCES = (("probability", "prob", "failureprobability"), ("probabilityoffailure", "outageprobability"))
_REPAIR_TIMES = (
    ("hours", "repairhours", "outagehours"),
    ("repairtime", "duration", "outageduration", "mttr"),
)
_RATES = (("frequency", "frequencyperyear"), ("rate", "outagerate", "failurerate", "permoutrate"))
_TIME_UNITS = {"hours": 1, "hr": 1, "h": 1, "days": 1 / 24, "d": 1 / 24, "minutes": 60, "min": 60}

CYBER = Role((LINKS["cyber"], ROUTERS), is_needed=True, ids_of="cyber")
PHYSICAL = Role((LINKS["physical"], BUSES), is_needed=True, ids_of="physical")
LINK = {"cyber": CYBER, "physical": PHYSICAL, "direction": Role([LINKS["direction"]])}
DEPENDENCY = {
    role + what: Role([tuple(map("".join, product(words, endings)))], is_needed=True)
    for what, endings in (("", ("", "node")), ("'s layer", ("layer", "network")))
    for role, words in (("supporter", ("supporter", "dependee")), ("dependent", ("dependent", "depender")))
}
NODE = Role((IDS, *_NODES), is_needed=True, ids_of="any")
PORTS = Role([("ports", "maxports", "portcount")], is_needed=True, other_units="no|number|count|max|total")
COST = Role([("cost", "price", "quote"), ("costs",)], other_units=r"(?!.*\bper\b)[^/%]*")  # No price per km.
PART = {"layer": Role([["layer"]]), "id": NODE._replace(headings=(("id", "nodeid", "node", "from"), *_NODES))}
PART["to"] = Role([["to"]])
ALONG = Role([("along", "alongline", "runsalong")])
SCENARIO = Role(_SCENARIOS, is_needed=True)
WEIGHT = Role((("weight", "probability", "frequency"), *_CHANCES), units=PERCENT)
PROBABILITY = Role(_CHANCES, is_needed=True, units=PERCENT, other_units=r"-|p\.?u\.?|0\W+1", most=1)
HOURS = Role(_REPAIR_TIMES, is_needed=True, units=_TIME_UNITS, other_units="", most=1e6)
FREQUENCY = Role(_RATES, is_needed=True, other_units=r"(1|times|events)? ?(/|per |a )(a|y|yr|year)", most=1e6)

_ALL = (*PART.values(), *DEPENDENCY.values(), PORTS, COST, SCENARIO, WEIGHT, ALONG, HOURS, FREQUENCY)
ALL_HEADINGS = HEADINGS.union(*(group for role in _ALL for group in role.headings)) - {"router", "rtu"}
"""The headings that reveal a table's separator. Those two words are too common in names."""


def split_unit(heading: str) -> tuple[str, str]:
    """Return a heading without its unit, spelled as `plain` does, and the unit in lower case.

    >>> split_unit("Cost (EUR)"), split_unit("Failure probability in %")
    (('cost', 'eur'), ('failureprobability', '%'))
    """
    found = _UNIT.search(text := normalize("NFKC", heading).strip().lower())
    name, unit = (text[: found.start()], found[1] or found[2] or "") if found else (text, "")
    return plain(name), "%" if "%" in text else unit.strip()


def is_header(cells: Sequence[str], roles: Roles, groups: int | None = None) -> bool:
    """Tell whether a row has a heading for each role that is needed, in its first few `groups` or in any."""
    found = _by_heading(cells, roles, groups)
    return all(any(found[name]) for name, role in roles.items() if role.is_needed)


def find_columns(
    body: Body, roles: Roles, is_id: Callable[[str, str], bool], hint: str = ""
) -> dict[str, int]:
    """Return the column of each role that a table has. `is_id` is given a layer and a cell."""
    line, first = body.table.head[body.start - 1 if body.header else body.start]
    rows = [cells for _, cells in islice(body.rows(Diagnostics()), HEAD_ROWS)]
    headed, origin = _by_heading(body.header or [], roles), body.table.origin
    choices = {name: next(filter(None, groups), []) for name, groups in headed.items()}
    taken = {at for name, columns in choices.items() if not roles[name].ids_of for at in columns}
    for name, role in roles.items():
        if role.ids_of:
            counts = (sum(is_id(role.ids_of, cells[at]) for cells in rows) for at in range(body.width))
            with_ids = {at for at, count in enumerate(counts) if 2 * count >= max(len(rows), 1)} - taken
            # Ids under one of its headings come first, then its headings alone, then ids alone.
            ranked = [*map(with_ids.intersection, headed[name]), *headed[name], with_ids]
            choices[name] = sorted(next(filter(None, ranked), []))
    choices = {name: columns for name, columns in choices.items() if columns or roles[name].is_needed}
    if len(fitting := [each for each in product(*choices.values()) if len(set(each)) == len(each)]) == 1:
        return dict(zip(choices, fitting[0], strict=True))
    for name, columns in choices.items():
        if len(columns) > 1 and columns in headed[name]:
            names = listed([first[at] for at in columns])
            raise origin.error(f"a column is repeated: each of {names} could be the {name}. Keep one.", line)
    needed = ",".join(name for name, role in roles.items() if role.is_needed)
    raise origin.error(f"the header must have {needed}; not {listed(first)}.{hint}")


def _by_heading(header: Sequence[str], roles: Roles, groups: int | None = None) -> dict[str, list[list[int]]]:
    """Return each role's columns, group by group. Headings with a unit come after those without."""
    whole, bare = list(map(plain, header)), [split_unit(heading)[0] for heading in header]
    if "to" in roles and "to" not in whole and not {"layer", "id"} <= set(whole):
        for one, other in ENDS:  # The two ends may be headed as in any table of edges.
            if one in whole and other in whole:
                whole[whole.index(one)], whole[whole.index(other)] = "from", "to"
    tries = {name: product(role.headings[:groups], (whole, bare)) for name, role in roles.items()}
    return {
        name: [[at for at, heading in enumerate(spelled) if heading in group] for group, spelled in pairs]
        for name, pairs in tries.items()
    }
