"""Numbers and the user's text, as they are written in every message, table and page."""

from collections.abc import Callable
from math import floor, log10

MOST_DECIMALS = 6

Quote = Callable[[str], str]
"""Sets off the name of a plan within a sentence."""


def printable(text: str) -> str:
    r"""Spell out control characters, so that the user's text cannot steer a terminal or break a line.

    >>> print(printable("Köln\x1b[2J\n"))
    Köln\x1b[2J\n
    """
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in text)


def quantity(value: float) -> str:
    """Write a quantity, such as MW, as a whole number, or with three digits if it is below 100.

    >>> quantity(2531.4), quantity(37.116), quantity(0.05736), quantity(0)
    ('2,531', '37.1', '0.0574', '0')
    """
    return f"{value:,.0f}" if abs(value) >= 100 else f"{float(f'{value:.3g}'):.12f}".rstrip("0").rstrip(".")


def decimals(difference: float) -> int:
    """Return three decimals, or as many more as are needed to show a small difference.

    >>> decimals(0.05), decimals(0.00042), decimals(0)
    (3, 5, 3)
    """
    return min(max(3, 1 - floor(log10(difference))), MOST_DECIMALS) if difference > 0 else 3


def percent(share: float) -> str:
    """Write a share in percent, so that a small loss does not look like none.

    >>> percent(0.4439), percent(0.99975), percent(1)
    ('44.4%', '99.975%', '100.0%')
    """
    return f"{share:.{decimals(1 - share) - 2}%}"


def amount(value: float) -> str:
    """Write a cost or a length. It has cents only if it is below 100 and not whole.

    >>> amount(12.5), amount(12), amount(51_029.7)
    ('12.50', '12', '51,030')
    """
    return f"{value:,.{2 if value < 100 and round(value, 2) % 1 else 0}f}"
