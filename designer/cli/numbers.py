"""Numbers on the command line, where an unclear one is refused, with advice on how to write it."""

import re
from contextlib import suppress

from typer import BadParameter

from designer.errors import quoted


def whole(value: object) -> int:
    """Return a whole number. `1.000` is refused, since it means a thousand in many countries."""
    text = str(value).strip()
    with suppress(ValueError):
        if not _is_grouped(text):
            return int(re.sub(r"\.0*$", "", text))
    raise _refusal(text, "a whole number", [each for each in _meanings(text) if "." not in each])


def decimal(value: object) -> float:
    """Return a number that is written with a decimal point."""
    text = str(value).strip()
    try:
        return float(text)
    except ValueError:
        raise _refusal(text, "a number", _meanings(text)) from None


def _is_grouped(text: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*", text))


def _meanings(text: str) -> list[str]:
    """Return the numbers that a text may mean, spelled as the command line reads them.

    >>> _meanings("2,5"), _meanings("80 %"), _meanings("1,500")
    (['2.5'], ['0.8'], ['1500', '1.5'])
    """
    meanings = [re.sub(r"\D", "", text)] if _is_grouped(text) else []
    with suppress(ValueError):
        number = float(text.removesuffix("%").replace(",", "."))
        meanings.append(f"{number / 100 if text.endswith('%') else number:.12g}")
    return [meaning for meaning in meanings if meaning != text]


def _refusal(text: str, wanted: str, meanings: list[str]) -> BadParameter:
    way_out = f"Write {' or '.join(meanings)}." if meanings else f"It must be {wanted}."
    return BadParameter(f"cannot read {quoted(text)}. {way_out}")
