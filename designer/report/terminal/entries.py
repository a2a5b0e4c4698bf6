"""What is stored."""

from designer.report.terminal.cascades import cascade
from designer.report.terminal.layout import Lines, facts, line, table
from designer.report.terminal.rankings import comparison
from designer.report.text import Document


def contents(entries: Document) -> Lines:
    """Show everything that is stored."""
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


def stored(document: Document) -> Lines:
    """Show a stored thing in the way that suits its kind."""
    if document["kind"] == "cascade":
        return cascade(document)
    return comparison(document) if document["kind"] == "comparison" else facts(document)
