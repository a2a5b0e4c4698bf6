"""The description of an attack, and how it is written as text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from designer.errors import InputError, quoted, suggestion, unknown_choice
from designer.errors.limits import MAX_STEPS, check_count, check_range
from designer.topology import Ints
from designer.topology.arrays import changed
from designer.topology.geography import HALF_EQUATOR_KM
from designer.topology.parts import PAIRS, TARGETS, groups_named

if TYPE_CHECKING:
    from designer.sources.outages import Outages
    from designer.sources.tables.table import TableSource

ON_NODES = ("degree", "adaptive-degree", "betweenness", "inter-links", "disc")
TABLES = ("scenarios", "hazard", "events")
KINDS = ("random", *ON_NODES, "worst", "nodes", *TABLES)

# In a list of ids, a backslash makes the comma or backslash after it part of the id.
_ESCAPE = re.compile(r"\\([\\,])")
_NODE = re.compile(r"(?:\\[\\,]|[^,])+")
_WITH_P = re.compile(r"(?:(.*),)?p=(-?[0-9]*\.?[0-9]+(?:e-?[0-9]+)?)")


class DefaultLayer(str):
    """A layer that the user did not choose. A table of outages ignores it, and goes by its ids."""


DEFAULT_LAYER = DefaultLayer("cyber")


def swap_hint(centre: tuple[float, float]) -> str:
    """Return a hint, with a space before it, to swap the longitude and latitude of `centre`."""
    return f" Are the coordinates swapped? Try lon={centre[1]:.12g},lat={centre[0]:.12g}."


@dataclass(frozen=True)
class Attack:
    """A rule that puts nodes, edges or links in an order of failure. Ties are broken at random.

    Attributes:
        kind: `random`; highest `degree`, `adaptive-degree` (recomputed after each failure), `betweenness`
            or number of `inter-links` first; a `disc`, nearest to its centre first; the `worst` order that a
            search finds; or named `nodes`. `Attack.read` makes `scenarios`, `hazard` and `events`.
        layer: The nodes of `cyber`, `physical` or `both`; or `cyber-edges`, `physical-edges`, `edges`,
            `links` or `any`.
        nodes: The ids that a `nodes` attack hits, and `A--B` for an edge. `cyber:`, `physical:` or `link:`
            before an id chooses its layer.
        centre: A disc's longitude and latitude. Without it, each trial centres on a random node.
        km: A disc's radius. Without it, the disc grows until it holds every node.
        steps: The length of the search for the `worst`, if not the default.
        p: The share of the targets that survive the attack. Without it, the attack has every size.
    """

    kind: str = "random"
    layer: str = "cyber"
    nodes: tuple[str, ...] = ()
    centre: tuple[float, float] | None = None
    km: float | None = None
    steps: int | None = field(default=None, kw_only=True)
    p: float | None = field(default=None, kw_only=True)
    outages: Outages | None = field(default=None, init=False, repr=False)
    value_of_load: float | None = field(default=None, init=False, repr=False)  # Of events, for each MWh.
    order: Ints | None = field(default=None, init=False, repr=False, compare=False)  # Found by a search.

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise unknown_choice("attack", self.kind, KINDS)
        if self.kind in TABLES:
            raise InputError(f"the attack {self.kind} needs a table, as in {self.kind}:storm.csv.")
        if self._hits_edges_or_links and self.kind in ON_NODES:
            raise InputError(f"{self.kind} orders nodes only. For {self.layer}, take random or worst.")
        if self.steps is not None:
            if self.kind != "worst":
                raise InputError("only the worst attack has steps.")
            check_count("the number of steps", self.steps, 0, MAX_STEPS)
        if self.p is not None:
            check_range("p", self.p, 0, 1)
            if self.kind in ("worst", "nodes"):
                advice = "`designer attack` finds the worst set of a size."
                raise InputError(f"the attack {self.kind} cannot be held to one p. {advice}")
        if (self.kind == "nodes") != bool(self.nodes):
            raise InputError("a nodes attack, and no other, needs node ids, as in nodes:Berlin,Kiel.")
        self._check_disc()

    def _check_disc(self) -> None:
        if self.kind != "disc" and (self.centre or self.km is not None):
            raise InputError("only a disc attack has a centre or a radius.")
        if self.centre:
            lon, lat = self.centre
            if abs(lon) <= 90 < abs(lat) <= 180:
                raise InputError(f"the disc's latitude must be from -90 to 90.{swap_hint(self.centre)}")
            check_range("the disc's longitude", lon, -180, 180)
            check_range("the disc's latitude", lat, -90, 90)
        if self.km is not None:
            check_range("the disc's radius in km", self.km, 0, HALF_EQUATOR_KM)

    @classmethod
    def parse(cls, text: str | Attack, layer: str = DEFAULT_LAYER, *, encoding: str | None = None) -> Attack:
        """Read `KIND[:OPTIONS][@LAYER]`, or `KIND:FILE[@LAYER]`; `layer` applies when the text names none.

        >>> Attack.parse("disc:lon=10,lat=53.5,km=80@both")
        Attack(kind='disc', layer='both', nodes=(), centre=(10.0, 53.5), km=80.0, steps=None, p=None)
        """
        if isinstance(text, Attack):
            return text
        body, at, target = text.rpartition("@")
        is_listing = text.partition(":")[0] in ("nodes", *TABLES)
        if not at or (is_listing and target not in TARGETS):  # An id or a path may hold an @.
            body, target = text, layer
        kind, _, options = body.partition(":")
        if kind in TABLES and options:
            return cls._read(kind, options, encoding, "any" if isinstance(target, DefaultLayer) else target)
        target = str(target)  # No longer marked as a default.
        if kind == "all":
            raise InputError("all is five attacks, with layers of their own. It is for compare and optimize.")
        if not options or kind not in KINDS:
            return cls(kind, target)
        if kind == "nodes":
            return cls(kind, target, nodes=tuple(_ESCAPE.sub(r"\1", node) for node in _NODE.findall(options)))
        if sized := _WITH_P.fullmatch(options):
            return replace(cls.parse(f"{kind}:{sized[1] or ''}@{target}"), p=float(sized[2]))
        if kind == "disc":
            return cls._parse_disc(options, target)
        if kind == "worst" and (steps := re.fullmatch(r"steps=([0-9]{1,20})", options)):
            return cls(kind, target, steps=int(steps[1]))
        takes = "only a number of steps, as in worst:steps=200" if kind == "worst" else "only p, as in p=0.95"
        raise InputError(f"attack {quoted(text)}: {kind} takes {takes}.")

    @classmethod
    def read(cls, kind: str, table: TableSource, *, encoding: str | None = None) -> Attack:
        """Read a file or a DataFrame of `scenarios`, a `hazard` or `events`. See docs/threats.md."""
        if kind not in TABLES:
            raise unknown_choice("kind of table", kind, TABLES)
        return cls._read(kind, table, encoding, "any")

    @classmethod
    def _read(cls, kind: str, table: TableSource, encoding: str | None, layer: str) -> Attack:
        from designer.sources.outages import read_outages

        groups_named(layer)  # Refuses an unknown one.
        return changed(cls(layer="any"), kind=kind, outages=read_outages(kind, table, encoding, layer))

    @classmethod
    def _parse_disc(cls, options: str, layer: str) -> Attack:
        try:
            values = {key.strip(): float(value) for key, value in (o.split("=") for o in options.split(","))}
        except ValueError:
            values = {}
        if sorted(values) not in (["km"], ["lat", "lon"], ["km", "lat", "lon"]):
            raise InputError(
                f"cannot read the disc {quoted(options)}. Write disc:lon=10,lat=53.5,km=80; the centre or "
                "the radius may be left out."
            )
        centre = (values["lon"], values["lat"]) if "lon" in values else None
        return cls("disc", layer, centre=centre, km=values.get("km"))

    @property
    def is_bounded(self) -> bool:
        """Whether the attack reaches only some parts, so that it makes sense to fail all that it reaches."""
        return self.kind in ("nodes", *TABLES) or self.km is not None or self.p is not None

    @property
    def is_list(self) -> bool:
        """Whether the attack needs no sampling, because it is one fixed set of parts or a list of them."""
        if self.outages:
            chances = self.outages.probabilities
            return bool(((chances == 0) | (chances == 1)).all())
        return self.is_bounded and self.p is None and (self.kind == "nodes" or self.centre is not None)

    @property
    def follows_links(self) -> bool:
        """Whether the attack depends on the links, so that each plan needs its own `Attacker`."""
        return self.kind in ("inter-links", "worst", "nodes") or self._hits_edges_or_links

    @property
    def _hits_edges_or_links(self) -> bool:
        return groups_named(self.layer)[-1] in PAIRS

    @property
    def scenarios(self) -> Mapping[str, float]:
        """The weight of each scenario, or the frequency of each event; empty for other kinds."""
        return self.outages.weights if self.outages and self.kind != "hazard" else {}

    @property
    def has_events(self) -> bool:
        """Whether the attack is a table of events."""
        return self.kind == "events"

    @property
    def table(self) -> Outages:
        """The table of an attack that is known to have one."""
        assert self.outages
        return self.outages

    def among(self, *scenarios: str) -> Attack:
        """Return a copy of this attack that has only the given `scenarios`, all equally likely."""
        if not (self.outages and self.scenarios):
            raise InputError("a scenario can be chosen only from an attack scenarios:FILE or events:FILE.")
        for name in (chosen := set(scenarios)) - self.scenarios.keys():
            noun = "event" if self.has_events else "scenario"
            raise self.outages.origin.error(f"no {noun} {quoted(name)}.{suggestion(name, self.scenarios)}")
        weights = {name: float(name in chosen) for name in self.scenarios}
        return changed(self, outages=replace(self.outages, weights=weights))

    def __str__(self) -> str:
        if self.outages:
            return f"{self.kind}:{self.outages.source}"
        options = [re.sub(r"[\\,]", r"\\\g<0>", node) for node in self.nodes]
        if self.centre:
            options += [f"lon={self.centre[0]:.12g}", f"lat={self.centre[1]:.12g}"]
        if self.km is not None:
            options.append(f"km={self.km:.12g}")
        if self.steps is not None:
            options.append(f"steps={self.steps}")
        if self.p is not None:
            options.append(f"p={self.p:.12g}")
        return f"{self.kind}{':' if options else ''}{','.join(options)}@{self.layer}"
