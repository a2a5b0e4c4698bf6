"""The commands that make a page again, quoted for a POSIX shell."""

import shlex
from collections.abc import Sequence

from designer.report.text import Document

_NUMBERS = ("trials", "points", "seed", "layouts", "min_share")


def rerun(comparison: Document, page: str) -> str | None:
    """Give the command that runs the trials again and writes `page`; None for plans made in Python."""
    origin = comparison["provenance"]
    options, arguments = origin["options"], origin.get("arguments", [])
    if not arguments and not comparison.get("name"):
        return None
    words = ["compare", *arguments]
    for option in _NUMBERS:
        words += [f"--{option.replace('_', '-')}", str(options[option])]
    for attack in options["attacks"]:
        words += ["--attack", attack]
    if options["engine"] != "native":
        words += ["--engine", options["engine"]]
    elif not comparison["checked_in_cypher"] and "--no-store" not in arguments:
        words.append("--no-check")
    return _command(
        [*words, "--report", page], [] if arguments else [plan["name"] for plan in origin["plans"]]
    )


def rerun_in_python(comparison: Document, page: str) -> str:
    """Give the calls that run the trials again, on a list `plans`, and write `page`."""
    options = comparison["provenance"]["options"]
    keywords = ", ".join(f"{option}={options[option]!r}" for option in (*_NUMBERS, "attacks"))
    return f"result = designer.compare(plans, {keywords})\ndesigner.write_report(result, {page!r}, plans)"


def redraw(comparison: Document, page: str) -> str | None:
    """Give the command that writes `page` from the stored result; None if it is not stored."""
    return _command(["report", "--output", page], [name]) if (name := comparison.get("name")) else None


def _command(words: Sequence[str], names: Sequence[str]) -> str:
    """Put names after the subcommand, or behind `--` if one could pass for an option.

    >>> print(_command(["report", "--output", "my page.html"], ["-1"]))
    designer report --output 'my page.html' -- -1
    """
    if any(name.startswith("-") for name in names):
        return shlex.join(["designer", *words, "--", *names])
    return shlex.join(["designer", words[0], *names, *words[1:]])
