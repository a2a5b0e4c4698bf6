"""The commands that make a page again, quoted for a POSIX shell."""

import shlex
from collections.abc import Sequence

from designer.results import Comparison
from designer.results.codec import to_json
from designer.results.frontier import KEPT

_REPEATED = {"attacks": "--attack", "centres": "--centre"}


def rerun(comparison: Comparison, page: str, more: Sequence[str] = ()) -> str | None:
    """Return the command that runs the trials again and writes `page`; None for plans made in Python."""
    origin = comparison.provenance
    options, arguments = origin.options, origin.arguments
    if not arguments and not comparison.name:
        return None
    words = ["compare", *arguments]
    for option, value in _keywords(comparison).items():
        for each in value if isinstance(value, list) else [value]:
            words += [_REPEATED.get(option, f"--{option.replace('_', '-')}"), str(each)]
    if options.engine != "native":
        words += ["--engine", options.engine]
    elif not comparison.checked_in_cypher and "--no-store" not in arguments:
        words.append("--no-check")
    # A stored plan does not know that a frontier kept it, and `compare` would price it differently.
    names = [] if arguments else [plan.name for plan in origin.plans if plan.strategy != KEPT]
    return _command([*words, "--report", page, *more], names)


def rerun_in_python(comparison: Comparison, page: str) -> str:
    """Return the calls that run the trials again, on a list `plans`, and write `page`."""
    keywords = ", ".join(f"{option}={value!r}" for option, value in _keywords(comparison).items())
    return f"result = designer.compare(plans, {keywords})\ndesigner.write_report(result, {page!r}, plans)"


def redraw(comparison: Comparison, page: str, more: Sequence[str] = ()) -> str | None:
    """Return the command that writes `page` from the stored result; None if it is not stored."""
    return _command(["report", "--output", page, *more], [comparison.name]) if comparison.name else None


def _keywords(comparison: Comparison) -> dict[str, object]:
    """Return the recorded options that decide the numbers, which is all but the engine."""
    return {key: value for key, value in to_json(comparison.provenance.options).items() if key != "engine"}


def _command(words: Sequence[str], names: Sequence[str]) -> str:
    """Put names after the subcommand, or behind `--` if one could pass for an option.

    >>> print(_command(["report", "--output", "my page.html"], ["-1"]))
    designer report --output 'my page.html' -- -1
    """
    if any(name.startswith("-") for name in names):
        return shlex.join(["designer", *words, "--", *names])
    return shlex.join(["designer", words[0], *names, *words[1:]])
