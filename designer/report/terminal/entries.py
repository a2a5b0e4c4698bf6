"""What is stored."""

from collections.abc import Mapping, Sequence

from designer.report.terminal.layout import Lines, line, table


def contents(entries: Mapping[str, Sequence[Mapping[str, object]]]) -> Lines:
    """Show the result of `Store.contents`."""
    columns = {
        "networks": ("network", ">nodes", ">edges", "source"),
        "plans": ("plan", "strategy", ">links", "cyber", "physical"),
        "results": ("result", "plans"),
    }
    groups = [group for group in columns if entries[group]]
    if not groups:
        yield line("Nothing is stored yet. Try `designer demo`, or `designer load FILE --name NAME`.")
    for group in groups:
        keys = ["name", *(heading.removeprefix(">") for heading in columns[group][1:])]
        yield table(columns[group], ([entry[key] for key in keys] for entry in entries[group]))
        if group != groups[-1]:
            yield line()
