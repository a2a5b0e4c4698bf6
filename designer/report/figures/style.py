"""The look that all figures share, and how they are saved."""

from __future__ import annotations

import io
import logging
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from designer.errors import InputError
from designer.export.files import check_writable, replacing
from designer.formatting import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
INK, GREY, RULE = "#1c2530", "#59636e", "#dde1e6"
OUTLINE = "#c9bfa5"  # Of coasts and borders.
P_LABEL = "share of cyber nodes kept, $p$"

_SUFFIXES = (".png", ".svg", ".pdf")
# Text stays text that an editor can change, and journals refuse the Type 3 fonts of the default.
_SAVING: dict[Any, Any] = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "designer"}
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
_GLYPHS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼", "*": "★", "P": "✚", "X": "✖"}
_log = logging.getLogger(__name__)


class Look(NamedTuple):
    """A colour and a matplotlib marker. The marker still tells things apart when printed in grey."""

    colour: str
    marker: str

    @classmethod
    def of_rank(cls, rank: int) -> Look:
        """Return the look of the plan at `rank`, from 0. Seven colours and eight markers make 56 looks."""
        return cls(PALETTE[rank % len(PALETTE)], list(_GLYPHS)[rank % len(_GLYPHS)])

    @property
    def glyph(self) -> str:
        """The marker as a character."""
        return _GLYPHS[self.marker]

    @property
    def line(self) -> dict[str, Any]:
        """The matplotlib keywords that draw a curve with this look."""
        return {"color": self.colour, "marker": self.marker, "markersize": 4, "linewidth": 1.5}


# The states in which a node can end a cascade.
FATES = {
    "functioning": Look(PALETTE[0], "o"),
    "attacked": Look(PALETTE[6], "X"),
    "unsupported": Look(PALETTE[4], "^"),
    "disconnected": Look(PALETTE[3], "s"),
}

# A line's colour under a power flow, by its loading. `LOADING_STEPS` end the first three bands.
LOADINGS = {
    "up to 50%": "#9db8cc",
    "to 80%": "#3f6f94",
    "to 100%": PALETTE[4],
    "overloaded": "#c1121f",
    "tripped": PALETTE[6],
}
LOADING_STEPS = (0.5, 0.8, 1.0)


def check_figure_path(path: Path) -> None:
    """Refuse a path that no figure can be written to, before the long job that would draw it."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: a figure goes to a .png, .svg or .pdf file.")
    check_writable(path)


def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure, with its size in inches. It does not touch pyplot's global state."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def label_axes(axes: Axes, x: str, y: str) -> None:
    """Label both axes, and apply `tidy`."""
    axes.set_xlabel(x, color=INK)
    axes.set_ylabel(y, color=INK)
    tidy(axes)


def tidy(axes: Axes) -> None:
    """Give the axes a light frame and grid, so that the data stand out."""
    axes.title.set_fontsize("medium")
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(colors=GREY, labelsize="small")
    axes.grid(color=RULE, linewidth=0.5)
    axes.set_axisbelow(True)


def literal(text: str, most: int = 40) -> str:
    r"""Return the user's text for a figure: one line of at most `most` characters, with `$` escaped.

    >>> print(literal("$x$ and a very long tail of 2", most=12))
    \$x\$ an… of 2
    """
    text = printable(text)
    if len(text) > most:  # Names that are alike tend to differ at the end.
        text = f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    return text.replace("$", r"\$")


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the suffix names. The same figure gives the same bytes."""
    from matplotlib import rc_context

    check_figure_path(path)
    with replacing(path) as scratch, rc_context(_SAVING), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(scratch, dpi=200, metadata=_UNDATED.get(path.suffix.lower()))
    if caught:  # Matplotlib warns again for every character that its font lacks.
        _log.warning("%s: %s", path, caught[0].message)


def inline_svg(figure: Figure, name: str) -> str:
    """Return a figure as an SVG element. Each `gid` becomes a class, and `name` keeps the ids distinct."""
    from matplotlib import rc_context

    file = io.StringIO()
    with rc_context(_SAVING | {"svg.hashsalt": name}):
        figure.savefig(file, format="svg", transparent=True)
    element = file.getvalue()[file.getvalue().index("<svg") :]
    return re.sub(r"<(metadata|style).*?</\1>", "", element, flags=re.DOTALL).replace("<g id=", "<g class=")
