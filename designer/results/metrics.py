"""A named quantity by which plans are judged. Tables, charts, workbooks and JSON all take it from here."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated

from designer.formatting import decimals, quantity
from designer.results.codec import OMITTED
from designer.results.values import Estimate, Interval

SHARE = "share"  # The unit of a metric that lies between 0 and 1.


@dataclass(frozen=True)
class Metric:
    """The description of one column of a ranking.

    Attributes:
        key: Its key in JSON, and its column in a CSV file.
        label: Its heading in a table, and its name in a sentence.
        unit: `SHARE`, or a unit such as `MW`.
        higher_is_better: False if plans with a lower value are better.
        meaning: A sentence that defines it.
        style: Writes a value. By default a share has three decimals or more, and others three digits or more.
        shows_interval: Whether a table gives the 95% interval beside the value.
        if_none: What a table shows where a plan has no value.
    """

    key: str
    label: str
    unit: str
    higher_is_better: bool
    meaning: Annotated[str, OMITTED] = field(default="", compare=False)
    style: Annotated[Callable[[float], str] | None, OMITTED] = field(default=None, compare=False)
    shows_interval: Annotated[bool, OMITTED] = field(default=True, compare=False)
    if_none: Annotated[str, OMITTED] = field(default="-", compare=False)

    @property
    def is_share(self) -> bool:
        """Whether it is a share of which more is better, as a model's score is."""
        return self.unit == SHARE and self.higher_is_better

    @property
    def sign(self) -> int:
        """1 or -1: the factor that makes a better value the larger one."""
        return 1 if self.higher_is_better else -1

    @property
    def direction(self) -> str:
        """Which values are better, in words."""
        return "higher is better" if self.higher_is_better else "lower is better"

    @property
    def heading(self) -> str:
        """The label, with the unit if the label does not show that."""
        needs_unit = SHARE not in self.unit and self.unit not in self.label.split()
        return f"{self.label}, {self.unit}" if needs_unit else self.label

    def number(self, value: float, digits: int = 3) -> str:
        """Return a value as text, without its unit. `digits` are the decimals of a share."""
        if self.style:
            return self.style(value)
        return f"{value:.{digits}f}" if self.unit == SHARE else quantity(value)

    def text(self, value: float, digits: int | None = None) -> str:
        """Return a value as text, with its unit. By default a small share gets more decimals.

        >>> Metric("outage", "outage", "h", higher_is_better=False).text(1234.5)
        '1,234 h'
        """
        number = self.number(value, digits or decimals(abs(value)))
        return number if self.unit == SHARE else f"{number} {self.unit}"

    def span(self, interval: Interval, digits: int = 3) -> str:
        """Return an interval as the text `low to high`."""
        return " to ".join(self.number(end, digits) for end in interval)

    def of(self, row: object) -> Estimate | None:
        """Return this metric's value in a row of a result, or None if the row has none."""
        value = getattr(row, self.key, None)
        if value is None:
            return getattr(row, "other_metrics", {}).get(self.key)
        return value if isinstance(value, Estimate) else Estimate(value, None)
