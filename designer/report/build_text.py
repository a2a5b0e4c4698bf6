"""A build list in sentences, which the terminal, the workbook and the page share."""

from collections.abc import Iterator, Sequence

from designer.errors import counted
from designer.formatting import Quote, amount
from designer.report import text
from designer.results.build_list import BuildList, Link

MOST_ROWS = 20  # The links that are shown when a file has the whole list.

_UNITS = {"cost": "for its cost", "kilometres": "for each kilometre", "links": "for each link"}


def summary(found: BuildList, quote: Quote = str) -> str:
    """Return two sentences: the links to add and to remove, and how the first metric changes."""
    old, new, metric, ends = quote(found.old), quote(found.new), found.metrics[0], (found.before, found.after)
    if not found.added and not found.removed:
        return f"{old} and {new} have the same links."
    work = [f"add {totals([each.link for each in found.added])}"] if found.added else []
    work += [f"remove {counted(len(found.removed), 'link')}"] if found.removed else []
    change = " to ".join(metric.text(each.value, text.distinct_decimals(ends)) for each in ends)
    powers = [text.in_megawatts(each.value, metric, found.basis, len(found.attacks)) for each in ends]
    if all(powers):
        change += f", or from {' to '.join(powers)} MW served"
    return f"From {old} to {new}, {' and '.join(work)}. The {metric.label} goes from {change}."


def totals(links: Sequence[Link]) -> str:
    """Return the number of links in words, with their total length and cost where known for every link."""
    columns = {"{} km": [link.kilometres for link in links], "at a cost of {}": [link.cost for link in links]}
    sums = {words: sum(filter(None, each)) for words, each in columns.items() if None not in each}
    known = [words.format(amount(total)) for words, total in sums.items()]
    return counted(len(links), "link") + (f" ({', '.join(known)})" if known else "")


def notes(found: BuildList) -> Iterator[str]:
    """Yield the notes that explain the order of a build list, and how its values were measured."""
    if found.added:
        order = f"The order buys the most {_UNITS[found.by]} soonest; it is the best found, not proved."
        label = found.metrics[0].label
        yield f"{order} Beside each link is the {label} once it and those above it are built."
    if found.added and found.removed:
        yield "Old links stay until all new ones are built, so for a while a node may need more ports."
    yield text.trials_of(found.attacks, found.trials, found.exact)
    yield from text.description_of(found.model, found.attacks).conditions(found.basis)
    if found.added and any(attack.startswith("worst") for attack in found.attacks):
        yield "Between the two plans, worst is searched only briefly, so a value may be a little too good."
