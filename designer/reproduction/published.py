"""The thresholds that the paper states. They are only printed: nothing is computed from them."""

from typing import NamedTuple


class Setting(NamedTuple):
    """Two Erdős-Rényi layers of one mean degree, how they are linked, and what the paper says of p_c.

    Attributes:
        strategy: Which of the paper's three strategies places the links.
        degree: The mean degree of both layers, which the paper calls a and b.
        k: The mean inter-degree.
        paper: The threshold as the results section prints it, if it does.
        paper_kind: Whether `paper` comes from its `theory` or was read off its `simulation`.
        introduction: The threshold as the introduction prints it, if it does.
    """

    strategy: str
    degree: int
    k: int
    paper: str | None = None
    paper_kind: str | None = None
    introduction: str | None = None


SETTINGS = (
    Setting("regular", 4, 1),  # The one-to-one coupling that the paper generalises.
    Setting("regular", 3, 2, "0.56", "theory"),
    Setting("regular", 3, 3, "0.47", "simulation"),
    Setting("regular", 3, 5, "0.41", "simulation"),
    Setting("regular", 6, 3, "0.23", "simulation"),
    Setting("regular", 4, 2, "0.414", "theory", introduction="0.43"),
    Setting("regular", 4, 4, "0.317", "theory"),
    Setting("random", 3, 1, "above 1", "theory"),
    Setting("random", 3, 2, "0.68", "theory"),
    Setting("random", 4, 2, "0.480", "simulation", introduction="0.82"),
    Setting("random", 4, 3, "0.380", "simulation"),
    Setting("random", 4, 4, "0.335", "simulation"),
    Setting("unidirectional", 4, 4, "0.43", "theory"),
    Setting("unidirectional", 4, 2),  # Near the introduction's figure for random.
)
