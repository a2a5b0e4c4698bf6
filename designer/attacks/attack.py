"""The description of an attack, and its spelling on the command line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from designer.errors import InputError, quoted, unknown_choice
from designer.errors.limits import check_range
from designer.model import LAYERS, Layer
from designer.model.geography import HALF_EQUATOR_KM

KINDS = ("random", "degree", "adaptive-degree", "betweenness", "inter-links", "disc", "nodes")
TARGETS = (*LAYERS, "both")

# In a list of ids, a backslash makes the comma or backslash after it part of the id.
_ESCAPE = re.compile(r"\\([\\,])")
_NODE = re.compile(r"(?:\\[\\,]|[^,])+")


def layers_named(target: str) -> tuple[Layer, ...]:
    """Read `cyber`, `physical` or `both`."""
    if target not in TARGETS:
        raise unknown_choice("layer", target, TARGETS)
    return tuple(layer for layer in LAYERS if target in (layer, "both"))


@dataclass(frozen=True)
class Attack:
    """A rule that puts the nodes of one layer, or of both, in an order of failure. Ties fall at random.

    Attributes:
        kind: `random`; highest `degree`, `adaptive-degree` (recomputed after each failure), `betweenness`
            or number of `inter-links` first; a `disc`, nearest to its centre first; or named `nodes`.
        layer: `cyber`, `physical` or `both`.
        nodes: The ids that a `nodes` attack hits. `cyber:ID` and `physical:ID` settle the layer.
        centre: A disc's longitude and latitude. Without it, each trial centres on a random node.
        km: A disc's radius. Without it, the disc grows until it holds every node.
    """

    kind: str = "random"
    layer: str = "cyber"
    nodes: tuple[str, ...] = ()
    centre: tuple[float, float] | None = None
    km: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise unknown_choice("attack", self.kind, KINDS)
        layers_named(self.layer)
        if (self.kind == "nodes") != bool(self.nodes):
            raise InputError("a nodes attack, and no other, needs node ids, as in nodes:Berlin,Kiel.")
        if self.kind != "disc" and (self.centre or self.km is not None):
            raise InputError("only a disc attack has a centre or a radius.")
        if self.centre:
            check_range("the disc's longitude", self.centre[0], -180, 180)
            check_range("the disc's latitude", self.centre[1], -90, 90)
        if self.km is not None:
            check_range("the disc's radius in km", self.km, 0, HALF_EQUATOR_KM)

    @classmethod
    def parse(cls, text: str | Attack, layer: str = "cyber") -> Attack:
        """Read `KIND[:OPTIONS][@LAYER]`; `layer` applies when the text names none.

        >>> Attack.parse("disc:lon=10,lat=53.5,km=80@both")
        Attack(kind='disc', layer='both', nodes=(), centre=(10.0, 53.5), km=80.0)
        """
        if isinstance(text, Attack):
            return text
        body, at, target = text.rpartition("@")
        if not at or (text.startswith("nodes:") and target not in TARGETS):  # An id may hold an @.
            body, target = text, layer
        kind, _, options = body.partition(":")
        if not options:
            return cls(kind, target)
        if kind == "nodes":
            return cls(kind, target, nodes=tuple(_ESCAPE.sub(r"\1", node) for node in _NODE.findall(options)))
        if kind != "disc":
            raise InputError(f"attack {quoted(text)}: only disc and nodes take options.")
        return cls._disc(options, target)

    @classmethod
    def _disc(cls, options: str, layer: str) -> Attack:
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
        """Whether it reaches only some nodes, so that "all of them" is an attack worth running."""
        return self.kind == "nodes" or self.km is not None

    def __str__(self) -> str:
        options = [re.sub(r"[\\,]", r"\\\g<0>", node) for node in self.nodes]
        if self.centre:
            options += [f"lon={self.centre[0]:.12g}", f"lat={self.centre[1]:.12g}"]
        if self.km is not None:
            options.append(f"km={self.km:.12g}")
        return f"{self.kind}{':' if options else ''}{','.join(options)}@{self.layer}"


def parse_attacks(given: str | Attack | Sequence[str | Attack]) -> list[Attack]:
    """Read one attack or several, leaving out repeats."""
    attacks = list(dict.fromkeys(map(Attack.parse, [given] if isinstance(given, str | Attack) else given)))
    if not attacks:
        raise InputError("at least one attack is needed.")
    return attacks
