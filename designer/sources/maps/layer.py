"""Features of one kind, in flat arrays, so that a million of them fit in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from designer.sources.attributes import LABELS, plain
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.node_quantities import Found, read_quantities
from designer.sources.sanity_checks import IDLE
from designer.sources.tables.headings import ENDS
from designer.topology import Floats, Ints, Mask

Kind = Literal["lines", "points", "areas", "ends"]
"""`ends` are the stations that lines describe in their own properties."""

Shapes = NDArray[Any]

_OF_LINES = frozenset(IDLE).union(*ENDS, ["direction"])


@dataclass(frozen=True)
class Layer:
    """Lines or stations. A line has parts of two vertices or more, and a station one part of one vertex.

    Attributes:
        kind: What the features are.
        origin: Where they are.
        numbers: Each feature's number there.
        properties: A column of text for each property.
        vertices: The x and y of all parts in turn. An area's is its centre.
        sizes: How many vertices each part has.
        owners: The feature that each part belongs to, in rising order. One with no geometry has none.
        system: The coordinates' system, if the file states one.
        outlines: For areas: Shapely's polygon of each feature.
    """

    kind: Kind
    origin: Origin
    numbers: Ints
    properties: dict[str, list[str]]
    vertices: Floats
    sizes: Ints
    owners: Ints
    system: str = ""
    outlines: Shapes = field(default_factory=lambda: np.empty(0, dtype=object))

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def tips(self) -> Ints:
        """The first and the last vertex of each part."""
        stops = np.cumsum(self.sizes)
        return np.column_stack([stops - self.sizes, stops - 1])

    @property
    def places(self) -> Floats:
        """Where each station is, or NaN."""
        places = np.full((len(self), 2), np.nan)
        places[self.owners] = self.vertices
        return places

    def column(self, name: str | None) -> list[str]:
        """Return a property of each feature; empty, if there is no such one."""
        return self.properties.get(name or "") or [""] * len(self)

    def names(self, spellings: Sequence[str]) -> list[str]:
        """List the properties that have one of some spellings and any value, in the order of those."""
        filled = [name for name in self.properties if plain(name) in spellings and any(self.properties[name])]
        return sorted(filled, key=lambda name: spellings.index(plain(name)))

    def labels(self, key: str | None) -> list[str]:
        """Return each station's label, from a property other than the one that is its id."""
        columns = [self.properties[name] for name in self.names(LABELS) if name != key]
        return [next(filter(None, row), "") for row in zip(*columns, strict=True)] or self.column(None)

    def quantities(self, key: str, diagnostics: Diagnostics) -> Found:
        """Read the quantities of the stations, whose ids are under `key`."""
        columns = list(self.properties.items())
        return read_quantities(columns, self.column(key), self.numbers.tolist(), self.origin, diagnostics)

    def only(self, kept: Mask) -> "Layer":
        """Keep some of the features."""
        rows, parts = np.flatnonzero(kept).tolist(), kept[self.owners]
        return replace(
            self,
            numbers=self.numbers[kept],
            properties={name: [values[row] for row in rows] for name, values in self.properties.items()},
            vertices=self.vertices[np.repeat(parts, self.sizes)],
            sizes=self.sizes[parts],
            owners=(np.cumsum(kept) - 1)[self.owners[parts]],
            outlines=self.outlines[kept] if len(self.outlines) else self.outlines,
        )

    def moved(self, move: Callable[[Floats], Floats]) -> "Layer":
        """Apply a function to all coordinates."""
        import shapely

        return replace(self, vertices=move(self.vertices), outlines=shapely.transform(self.outlines, move))


def merged(layers: Sequence[Layer], *kinds: Kind) -> Layer:
    """Make one layer of all those of some kinds, kind by kind. Any areas must come last."""
    chosen = [layer for kind in kinds for layer in layers if layer.kind == kind and len(layer)]
    if len(chosen) == 1:
        return chosen[0]
    chosen = chosen or [layers[0].only(np.zeros(len(layers[0]), dtype=bool))]
    names = dict.fromkeys(name for layer in chosen for name in layer.properties)
    starts = np.cumsum([0, *map(len, chosen)])
    return Layer(
        kinds[0],
        Origin.either([layer.origin for layer in chosen]),
        np.concatenate([layer.numbers for layer in chosen]),
        {name: [value for layer in chosen for value in layer.column(name)] for name in names},
        np.concatenate([layer.vertices for layer in chosen]),
        np.concatenate([layer.sizes for layer in chosen]),
        np.concatenate([layer.owners + start for layer, start in zip(chosen, starts, strict=False)]),
        outlines=np.concatenate([layer.outlines for layer in chosen]),
    )


def matters(name: str, chosen: Sequence[str]) -> bool:
    """Tell whether a line's property may name an end or a state. The others are not kept."""
    return plain(name) in _OF_LINES or plain(name) in map(plain, chosen)
