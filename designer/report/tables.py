"""The tables of results, described once. The terminal and the page only lay them out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from designer.formatting import amount, quantity
from designer.report import text

if TYPE_CHECKING:
    from designer.results import Comparison
    from designer.results.build_list import BuildList, Link
    from designer.results.critical import CriticalNode
    from designer.results.metrics import Metric
    from designer.results.values import Estimate
    from designer.results.worst import Target


class Cell(NamedTuple):
    """One cell. Where there is no room, all but its `text` and `mark` may be left out."""

    text: str = ""
    interval: tuple[str, ...] = ()  # The two ends of the 95% interval, if it is shown.
    note: str = ""
    mark: str = ""  # `*` for the best in its column, and `~` for a value within noise of that.
    rank: int | None = None  # The place of the plan whose colour the cell has, from 0.
    bar: float = 0  # In a column of bars, the length from 0 to 1.


class Column(NamedTuple):
    """One column. A table is a sequence of columns, of which the short ones end in empty cells."""

    heading: str
    cells: list[Cell]
    kind: Literal["number", "text", "bar"] = "number"
    note: str = ""

    @classmethod
    def of(cls, heading: str, texts: Sequence[str], kind: Literal["number", "text"] = "number") -> Column:
        """Return a column of plain texts."""
        return cls(heading, list(map(Cell, texts)), kind)


def metric_cell(metric: Metric, value: Estimate | None, digits: int = 3) -> Cell:
    """Return the cell of one value. `digits` are the decimals of a share."""
    if value is None:
        return Cell(metric.if_none)
    ends = value.interval if value.interval and metric.shows_interval and not value.is_point else ()
    return Cell(metric.number(value.value, digits), tuple(metric.number(end, digits) for end in ends))


def metric_columns(metrics: Sequence[Metric], rows: Sequence[Any], digits: int) -> dict[str, Column]:
    """Return a column, by key, for each metric that the rows have. A row's `figure` is its first metric."""
    columns = {}
    for metric in metrics:
        values = [row.figure if metric is metrics[0] else metric.of(row) for row in rows]
        if any(values) or hasattr(rows[0], metric.key):
            cells = [metric_cell(metric, value, digits) for value in values]
            note = metric.direction if metric is metrics[0] or not metric.higher_is_better else ""
            columns[metric.key] = Column(metric.heading, cells, note=note)
    return columns


def plan_columns(metrics: Sequence[Metric], plans: Sequence[Any], digits: int) -> dict[str, Column]:
    """Return, by key, the columns of any rows that have a `name`, `costs` and the values of `metrics`."""
    costs = [plan.costs.whole for plan in plans]
    ports = [Cell(f"{each.most_links.cyber:,}/{each.most_links.physical:,}") for each in costs]
    return {
        "plan": Column("plan", [Cell(plan.name, rank=rank) for rank, plan in enumerate(plans)], "text"),
        "links": Column.of("links", [f"{each.links:,}" for each in costs]),
        **metric_columns(metrics, plans, digits),
        "km": Column.of("km", list(map(text.kilometres, costs))),
        "ports": Column("ports", ports, note="cyber/physical"),
    }


def ranking_columns(comparison: Comparison, plans: Sequence[Any]) -> dict[str, Column]:
    """Return the `plan_columns` of rows from a comparison, with the model's references in the last rows."""
    metrics, digits = text.metrics_of(comparison), text.ranking_decimals(comparison)
    columns = plan_columns(metrics, plans, digits)
    for name, value in text.wording_of(comparison).references(comparison).items():
        columns["plan"].cells.append(Cell(name))
        columns[metrics[0].key].cells.append(metric_cell(metrics[0], value, digits))
        if power := text.in_megawatts(value.value, metrics[0], comparison.basis, len(comparison.by_attack)):
            columns["served_mw"].cells.append(Cell(power))
    return columns


def worst_loss_columns(plans: Sequence[Any], layer: str) -> list[Column]:
    """Return a row for each plan and number of failures, with the worst loss; no columns if none is known."""
    rows = [(rank, plan.name, worst) for rank, plan in enumerate(plans) for worst in plan.contingencies]
    sets = [worst for _, _, worst in rows]
    buses = [worst.physical_lost for worst in sets]
    heading = "load lost" if None in buses else "nodes lost"
    names = [", ".join(worst.parts) if worst.worst_loss > 0 else "" for worst in sets]
    columns = [
        Column("plan", [Cell(name, rank=rank) for rank, name, _ in rows], "text"),
        Column.of("failures", [str(worst.size) for worst in sets]),
        Column.of(heading, [text.loss(worst).removesuffix(" of the nodes") for worst in sets]),
        Column.of("most buses", [f"{count:,}" for count in buses if count is not None]),
        Column.of(f"{text.part_noun(layer)}s", names, "text"),
        Column.of("", ["proved" if worst.proved else "worst found" for worst in sets], "text"),
    ]
    return [column for column in columns if column.cells]


def attack_tables(comparison: Comparison) -> dict[str, list[Column]]:
    """Return tables of plans by attacks, by title: one of the first metric, and one of any MW served."""
    about, names = text.wording_of(comparison), [plan.name for plan in comparison.ranking]
    first = Column("plan", [Cell(name, rank=rank) for rank, name in enumerate(names)], "text")
    values, powers = [first], [first]
    for under in comparison.by_attack:
        metric, plans = about.metrics([under.ranking[0].outcome is not None])[0], list(map(under.of, names))
        digits, cells = text.distinct_decimals(plan.outcome for plan in plans), []
        for plan in plans:
            mark = "*" if under.is_best(plan) else "~" if plan.gap and not plan.gap.beyond_noise else ""
            cells.append(metric_cell(metric, plan.figure, digits)._replace(mark=mark))
        values.append(Column(under.attack, cells, note=metric.heading))
        loads = []
        for row, plan in zip(comparison.ranking, plans, strict=True):
            if row.basis:
                loads.append(quantity(row.basis.megawatts((plan.outcome or plan.robustness).value)))
        powers.append(Column.of(under.attack, loads))
    if comparison.basis:
        return {"Under each attack": values, "MW served under each attack": powers}
    return {"Under each attack": values}


def link_columns(heading: str, links: Sequence[Link]) -> list[Column]:
    """Return the columns of a table of links, numbered under `heading`. Empty columns are left out."""
    directions = ["" if link.direction == "both" else link.direction for link in links]
    columns = [
        Column.of(heading, [f"{number:,}" for number in range(1, len(links) + 1)]),
        Column.of("cyber", [_known_as(link.cyber, link.cyber_label) for link in links], "text"),
        Column.of("physical", [_known_as(link.physical, link.physical_label) for link in links], "text"),
        Column.of("direction", directions, "text"),
        Column.of("km", ["" if link.kilometres is None else f"{link.kilometres:,.1f}" for link in links]),
        Column.of("cost", ["" if link.cost is None else amount(link.cost) for link in links]),
    ]
    return [column for column in columns if any(cell.text for cell in column.cells)]


def addition_columns(found: BuildList, most: int | None) -> list[Column]:
    """Return the first `most` links of a build list, each with the values reached once it is built."""
    added = found.added[:most]
    digits = text.distinct_decimals([found.before, *(each.figure for each in added[:20])], most=4)
    columns = link_columns("add", [each.link for each in added])
    for column in metric_columns(found.metrics, added, digits).values():
        columns.append(Column(column.heading, [Cell(cell.text) for cell in column.cells], note="so far"))
    return columns


def part_columns(parts: Sequence[CriticalNode | Target]) -> list[Column]:
    """Return the layer and the id of some parts, and their labels if those say more than the ids."""
    has_labels = any(part.label not in ("", part.id) for part in parts)
    names = ["layer", "id", "label"] if has_labels else ["layer", "id"]
    return [Column.of(name, [getattr(part, name) for part in parts], "text") for name in names]


def critical_columns(nodes: Sequence[CriticalNode]) -> list[Column]:
    """Return some parts with the loss that each causes by failing alone."""
    columns = [
        Column.of("loss", [f"{node.loss:.2%}" for node in nodes]),
        Column.of("MW lost", [quantity(node.lost_mw) for node in nodes if node.lost_mw is not None]),
        Column.of("cyber lost", [f"{node.cyber_lost:,}" for node in nodes]),
        Column.of("physical lost", [f"{node.physical_lost:,}" for node in nodes]),
    ]
    return part_columns(nodes) + [column for column in columns if column.cells]


def _known_as(node: str, label: str) -> str:
    return node if label in ("", node) else f"{label} ({node})"
