"""MATPOWER cases: the buses in service, joined by the branches, DC lines and closed switches in service."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter

from designer.errors import quoted
from designer.sources.case_builder import PowerCase
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.formats.mat_file import is_mat, mat_matrices
from designer.sources.formats.matlab import Matrix, Statement, line_breaks, statements
from designer.sources.formats.matpower_quantities import enter_quantities

_ISOLATED = 4  # The type of a bus that is out of service.
_COLUMNS = {  # Those that decide the topology, by MATPOWER's names and numbers.
    "bus": {"BUS_I": 1, "BUS_TYPE": 2},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 11},
    "dcline": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3},
    "switch": {"F_BUS": 1, "T_BUS": 2, "STATE": 5, "STATUS": 7},  # As PowerModels has it.
}
_EQUIPMENT = {"branch": "branch", "dcline": "DC line", "switch": "switch"}
_NO_EDGES = re.compile(  # The matrices that are known to join no buses.
    r"(?:gen|bus_|load|shunt|storage|area|reserve).*|.*(?:cost|_names?|_data|_limit|_geo)|[ANHlu]|z[0lu]|Cw|fparm|baseMVA"
)
_ELECTRICAL = re.compile(  # MATPOWER's names for the other columns.
    r"(?:\w\.)?(?:[PQ][DFT]|[GB]S|BUS_AREA|V[MAFT]|BASE_KV|ZONE|[VPQ]M(?:AX|IN)[FT]?|BR_[RXB]|RATE_[ABC]"
    r"|TAP|SHIFT|ANGM(?:AX|IN)|LOSS[01]|(?:LAM|MU)_\w+)"
)
_ASSIGNMENT = re.compile(r"(\w+\.)?(\w++)\s*+(\(.*?\)\s*+)?=(?!=)\s*(.*)", re.DOTALL)
_LITERAL = re.compile(r"\[([^\[\]]*)\]|\{(.*)\}'?", re.DOTALL)


def read_matpower(document: Document) -> Draft:
    """Read a case of version 1 or 2. Code that would change its topology is refused, since it is not run."""
    code: list[Statement] = []
    if is_mat(document):
        origin, literals = Origin(document.origin.name, "row"), mat_matrices(document)
    else:
        origin, literals = document.origin, _literals(document, code)
    for name in ("bus", "branch"):
        if name not in literals:
            raise origin.error(f"there is no matrix mpc.{name}. Is this a whole MATPOWER case?")
    matrices = _Matrices(origin, literals, document.diagnostics)
    case, names = PowerCase(origin, document.diagnostics), matrices.bus_names()
    for line, index, (bus, kind) in matrices.rows("bus"):
        case.add_bus(line, str(bus), kind != _ISOLATED, {"bus_name": names[index]} if names else {})
    for matrix, equipment in _EQUIPMENT.items():
        for line, _, (one, other, *states) in matrices.rows(matrix):
            case.connect(line, equipment, *((str(one), str(other)) if all(states) else ()))
    document.diagnostics.raise_faults()
    enter_quantities(case.builder, origin, literals, code)
    others = (name for name in literals if name not in _COLUMNS and not _NO_EDGES.fullmatch(name))
    case.warn_of_unread([f"mpc.{name}" for name in others if next(literals[name].rows(), None)])
    return case.draft()


@dataclass(frozen=True)
class _Matrices:
    origin: Origin
    literals: dict[str, Matrix]
    diagnostics: Diagnostics

    def rows(self, name: str) -> Iterator[tuple[int, int, list[int]]]:
        """Yield each sound row's line, its index, and its cells that decide the topology."""
        matrix, columns = self.literals.get(name, Matrix(0, "")), _COLUMNS[name]
        decisive = itemgetter(*(column - 1 for column in columns.values()))
        widths = [len(cells) for _, cells in islice(matrix.rows(), 100)]
        width = max(max(widths, key=widths.count, default=0), *columns.values())
        for index, (line, cells) in enumerate(matrix.rows()):
            if len(cells) != width:
                cause = f"the {name} row has {len(cells)} cells, not {width}."
                self.diagnostics.fault(self.origin, line, cause)
                self.diagnostics.unread.update(cells[: name == "bus"])
                continue
            try:
                yield line, index, list(map(int, decisive(cells)))
            except ValueError:  # Either a whole number written as 1.0 or 1e3, or a fault.
                numbers = [self._whole(line, *cell) for cell in zip(columns, decisive(cells), strict=True)]
                if None not in numbers:
                    yield line, index, [number for number in numbers if number is not None]

    def bus_names(self) -> list[str]:
        """Return a name for each row of the bus matrix, or none at all."""
        cells = [cell for _, row in self.literals.get("bus_name", Matrix(0, "")).rows() for cell in row]
        if cells and len(cells) != sum(1 for _ in self.literals["bus"].rows()):
            self.diagnostics.warn("Left out the labels: bus_name does not have one name for each bus.")
            return []
        return [cell[1:-1].replace("''", "'").strip() for cell in cells]

    def _whole(self, line: int, column: str, cell: str) -> int | None:
        with suppress(ValueError):
            if (number := float(cell)).is_integer():
                return int(number)
        cause = f"{column} must be a plain whole number, not {quoted(cell)}."
        self.diagnostics.fault(self.origin, line, cause)
        return None


def _literals(document: Document, others: list[Statement]) -> dict[str, Matrix]:
    """Return the matrices that are written out, and put all other statements in `others`."""
    matrices: dict[str, Matrix] = {}
    owner = None  # The variable that holds the case: `mpc.` as a rule, and nothing in version 1.
    for line, code in statements(document):
        if owner and re.match(rf"{owner.rstrip('.')}\s*=(?!=)", code):
            document.diagnostics.warn(f"{document.origin.at(line)} changes the case, but code is never run.")
        others.append(Statement(line, code))
        assignment = _ASSIGNMENT.fullmatch(code)
        if not assignment:
            continue
        variable, name, index, value = assignment.groups("")
        literal = None if index else _LITERAL.fullmatch(value)
        if not variable and (owner or name not in (*_COLUMNS, "bus_name", "gen", "baseMVA")):
            continue
        if name == "baseMVA" and not (literal or index or name in matrices):
            matrices[name] = Matrix(others.pop().line, value)
        elif literal and name not in matrices:
            others.pop()
            owner = variable if name in _COLUMNS else owner
            opening = line + line_breaks(code[: assignment.start(4)])
            matrices[name] = Matrix(opening, literal[1] or literal[2] or "")
        elif name in _COLUMNS and not _is_electrical(name, index, value):
            cause = f"this statement may change which {name} rows are in service, and code is never run."
            way_out = "Load the case in MATPOWER and write it out with savecase."
            raise document.origin.error(f"{cause} {way_out}", line)
    return matrices


def _is_electrical(matrix: str, index: str, value: str) -> bool:
    """Tell whether assigning `value` to `matrix(index)` is sure to leave the topology alone.

    >>> _is_electrical("branch", "(:, [BR_R BR_X])", "0"), _is_electrical("branch", "(3, 11)", "0")
    (True, False)
    """
    last = re.search(r",\s*+(?:\[([^\[\]]*+)\]|([\w.]++))\s*+\)\s*$", index)
    if not last or re.fullmatch(r"\[\s*\]", value):
        return False
    decisive = {str(number) for number in _COLUMNS[matrix].values()}
    columns = (last[1] or last[2] or "").replace(",", " ").split()
    return all(_ELECTRICAL.fullmatch(each) or (each.isdigit() and each not in decisive) for each in columns)
