"""The loads, generators and lines of a MATPOWER case, less those that its code would change."""

import re
from collections.abc import Iterator, Mapping, Sequence

from designer.sources.case_builder import KINDS, CaseBuilder, Cells, Kind
from designer.sources.diagnostics import Origin
from designer.sources.formats.matlab import Matrix, Statement

_COLUMNS: dict[Kind, tuple[str, dict[str, int]]] = {  # Each kind's matrix, by MATPOWER's names and numbers.
    "loads": ("bus", {"BUS_I": 1, "PD": 3}),
    "DC lines": ("dcline", {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3, "PF": 4, "LOSS0": 16, "LOSS1": 17}),
    "shunts": ("bus", {"BUS_I": 1, "GS": 5}),
    "generators": ("gen", {"GEN_BUS": 1, "PG": 2, "GEN_STATUS": 8, "PMAX": 9, "PMIN": 10}),
    "branches": (
        "branch",
        {"F_BUS": 1, "T_BUS": 2, "BR_X": 4, "RATE_A": 6, "RATE_B": 7, "TAP": 9, "SHIFT": 10, "BR_STATUS": 11},
    ),
}
_REFERENCE = {"BUS_I": 1, "BUS_TYPE": 2, "VA": 9}
_SWITCH = {"F_BUS": 1, "T_BUS": 2, "STATE": 5, "RATING": 6, "STATUS": 7}  # As PowerModels has it.
_INERT = re.compile(  # Statements that assign nothing.
    r"function\b.*|(?:if|elseif|while|switch|case)\b(?:[^=]|[=~<>!]=)*|end\w*|else|otherwise|return"
    r"|define_constants|(?:clc|format|warning|error|disp|fprintf)\b.*",
    re.DOTALL,
)
_TARGET = re.compile(r"((?:[^=]|[=~<>!]=)*+)=")
_SOME_COLUMNS = re.compile(r"\s*\([^=]*,\s*+(?:\[([\w\s,.]*+)\]|([\w.]++))\s*+\)\s*")


def enter_quantities(
    builder: CaseBuilder, origin: Origin, literals: Mapping[str, Matrix], code: Sequence[Statement]
) -> None:
    """Read the matrices. `code` has the file's other statements."""
    for line, statement in code:
        for kind in KINDS:
            if may_change(statement, kind) and (kind != "DC lines" or "dcline" in literals):
                why = "may change them, and code is never run. Load the case in MATPOWER and use savecase."
                builder.leave_out(kind, f"{origin.at(line)} {why}")

    def rows(name: str, numbers: Mapping[str, int]) -> Iterator[Cells]:
        columns, width = {column: number - 1 for column, number in numbers.items()}, 0
        for line, cells in literals.get(name, Matrix(0, "")).rows():
            if len(cells) != (width := width or len(cells)):
                raise origin.error(f"the {name} row is not as long as those before it.", line)
            yield Cells(origin, line, cells, columns)

    for kind, column in (("loads", "PD"), ("shunts", "GS")):
        with builder.reading(kind):
            for row in rows(*_COLUMNS[kind]):
                builder.draw(kind, row, _bus(row, "BUS_I"), row.number(column))
    with builder.reading("generators"):
        _enter_units(builder, list(rows(*_COLUMNS["generators"])), rows("bus", _REFERENCE))
    with builder.reading("branches"):
        line, cells = next(literals.get("baseMVA", Matrix(0, "")).rows(), (1, []))
        base = Cells(origin, line, ["".join(cells)], {"baseMVA": 0}).number("baseMVA")
        _enter_branches(builder, rows(*_COLUMNS["branches"]), rows("switch", _SWITCH), base)
    with builder.reading("DC lines"):
        for row in rows(*_COLUMNS["DC lines"]):
            if row.number("BR_STATUS"):
                sent = row.number("PF")
                loss = row.number("LOSS0", 0) + row.number("LOSS1", 0) * sent
                builder.dc_line(row, _ends(row), sent, sent - loss)


def _enter_units(builder: CaseBuilder, units: Sequence[Cells], buses: Iterator[Cells]) -> None:
    """Add the units. A reference bus whose units have no output is a slack."""
    angles = {_bus(row, "BUS_I"): row.number("VA", 0) for row in buses if row.number("BUS_TYPE") == 3}
    dispatched = {_bus(row, "GEN_BUS") for row in units if row.number("GEN_STATUS") > 0 and row.number("PG")}
    for row in units:
        bus, powers = _bus(row, "GEN_BUS"), (row.number("PG"), row.number("PMIN"), row.number("PMAX"))
        slack_angle = None if bus in dispatched else angles.get(bus)
        builder.unit(row, bus, *powers, row.number("GEN_STATUS") > 0, slack_angle)


def _enter_branches(
    builder: CaseBuilder, branches: Iterator[Cells], switches: Iterator[Cells], base: float
) -> None:
    for row in branches:
        if row.number("BR_STATUS"):
            reactance = row.number("BR_X") * (row.number("TAP") or 1) / base
            rating = row.number("RATE_B") or row.number("RATE_A")
            builder.branch(row, _ends(row), reactance, rating, row.number("SHIFT"))
    for row in switches:
        if row.number("STATE") and row.number("STATUS"):
            builder.branch(row, _ends(row), 0, row.number("RATING"))


def may_change(statement: str, kind: Kind) -> bool:
    """Tell whether running a statement could change a kind. In doubt it could.

    >>> [may_change("mpc.bus(:, [PD, QD]) = kilowatts / 1e3", kind) for kind in ("loads", "shunts")]
    [True, False]
    >>> may_change("Vbase = mpc.bus(1, BASE_KV)", "loads"), may_change("convert_units", "loads")
    (False, True)
    """
    if _INERT.fullmatch(statement):
        return False
    target = _TARGET.match(statement)
    if not target or re.search(r"\bmpc\b(?!\.\w)", target[1]) or re.search(r"\b(?:eval|assignin)", statement):
        return True  # A script or a call, a new value for the whole case, or code in a text.
    matrix, columns = _COLUMNS[kind]
    named = re.search(rf"\b(?:{matrix}{'|baseMVA' * (kind == 'branches')})\b", target[1])
    if not named or not (some := _SOME_COLUMNS.fullmatch(target[1], named.end())):
        return bool(named)
    ours = {*columns, *map(str, columns.values())}
    words = [word.rpartition(".")[2] for word in (some[1] or some[2] or "").replace(",", " ").split()]
    if re.fullmatch(r"\s*\[\s*\]", statement[target.end() :]):  # It deletes columns.
        return True
    return any(word in ours or not re.fullmatch(r"\d+|[A-Z][A-Z_\d]+", word) for word in words)


def _ends(row: Cells) -> tuple[str, str]:
    return _bus(row, "F_BUS"), _bus(row, "T_BUS")


def _bus(row: Cells, column: str) -> str:
    text = row.text(column)
    return text if text.isdecimal() and text[0] != "0" else f"{row.number(column):.15g}"
