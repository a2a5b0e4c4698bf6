"""Every error that `designer` raises on purpose, and the wording that they share."""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

_MOST_CANDIDATES = 50_000  # Searching more names than this for a near miss would delay the error.
_UNSEEN = re.compile(r"^0+(?=\d)|(?<=\d)\.0+$|[\u00ad\u200b-\u200f\ufeff]")


class DesignerError(Exception):
    """The root of all our errors. The message says where, what, and the way out."""


class InputError(DesignerError, ValueError):
    """A file, name or number given by the user cannot be used. The command line exits with 2."""


class NotFoundError(InputError):
    """Nothing is stored under a name."""


class NameInUseError(InputError):
    """Something else is already stored under a name."""


class DatabaseError(DesignerError):
    """Neo4j cannot be fetched, started, reached or used."""


def quoted(text: object) -> str:
    r"""Put the user's text in double quotes, on one line.

    >>> print(quoted('a "b"\n'))
    "a \"b\"\n"
    """
    return json.dumps(str(text), ensure_ascii=False)


def listed(names: Sequence[str], most: int = 8) -> str:
    """Quote the first few names and count the rest.

    >>> print(listed(["a", "b", "c"], most=2))
    "a", "b" and 1 more
    """
    shown = ", ".join(quoted(name) for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """Put a number before its noun.

    >>> counted(1, "edge"), counted(1200, "bus", "buses")
    ('1 edge', '1,200 buses')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def likeness(name: str) -> str:
    """Reduce a name to what a reader's eye, or a spreadsheet, takes it for.

    >>> likeness("UW  Nord") == likeness("uw nord"), likeness("007"), likeness("7.0")
    (True, '7', '7')
    """
    if name.isascii() and name.isalnum() and name[0] != "0":
        return name.lower()
    return _UNSEEN.sub("", " ".join(unicodedata.normalize("NFKC", name).casefold().split()))


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence, with a space before it, that offers the nearest known name; or nothing.

    >>> suggestion("Regulr", ["regular", "random"])
    ' Did you mean "regular"?'
    """
    folded = {likeness(other): other for other in islice(known, _MOST_CANDIDATES)}
    nearest = difflib.get_close_matches(likeness(name), folded, n=1)
    return f" Did you mean {quoted(folded[nearest[0]])}?" if nearest else ""


def unknown_choice(what: str, name: str, choices: Iterable[str]) -> InputError:
    """Make the error for a word that is not one of a fixed few."""
    known = list(choices)
    return InputError(f"no {what} {quoted(name)}.{suggestion(name, known)} Choose from: {', '.join(known)}.")
