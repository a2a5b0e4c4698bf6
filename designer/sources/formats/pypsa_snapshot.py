"""PyPSA's tables at one snapshot: the value of each attribute then, and which components are in service."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

import numpy as np

from designer.errors import InputError, counted
from designer.sources.attributes import NO
from designer.sources.case_builder import Cells
from designer.sources.diagnostics import Diagnostics
from designer.sources.formats.pypsa_netcdf import ArraySeries
from designer.sources.tables.table import Table

BRANCHES, LINKS = ("lines", "transformers"), ("links", "processes")
_SIZES = dict.fromkeys(BRANCHES, "s_nom") | dict.fromkeys((*LINKS, "generators", "storage_units"), "p_nom")
_USED_SERIES = re.compile(
    r"(?:generators|loads|storage_units|stores|shunt_impedances|links|processes)"
    r"-(?:p\d*|p_set|p_m(?:in|ax)_pu|status)|links-efficiency\d*|processes-rate\d+"
    r"|(?:lines|transformers)-(?:p0|s_max_pu|phase_shift_opt)|buses-v_ang"
)
_ELECTRIC = re.compile(r"(?i)|[AD]C|low voltage|elec.*|power")
_INDEX = {"", "snapshot", "period", "timestep"}  # The columns of a time series that name no component.
_SOLVER_NOISE = 1e-6  # MW


def is_pypsa(tables: Sequence[Table]) -> bool:
    """Tell a network by the columns that name its buses."""
    wanted = dict.fromkeys(BRANCHES + LINKS, "bus0") | {"loads": "bus", "generators": "bus"}
    named = (table for table in tables if table.name in wanted)
    has_buses = any(table.name == "buses" for table in tables)
    return has_buses and any({"name", wanted[table.name]} <= set(table.header) for table in named)


def is_used_series(name: str) -> bool:
    """Tell whether a time series, such as `loads-p_set`, bears on the power flow."""
    return bool(_USED_SERIES.fullmatch(name))


class Snapshot:
    """A network at its highest load.

    Attributes:
        is_solved: Whether it holds the results of optimize, lpf or pf.
        load_column: What holds the loads. PyPSA leaves `p` at 0 in the snapshots that it did not solve.
        fault: Why the highest load could not be found, if so. The first snapshot is then taken.
    """

    def __init__(
        self, tables: Sequence[Table], series: Mapping[str, Callable[[], Table]], diagnostics: Diagnostics
    ) -> None:
        self._tables = {table.name: partial(replace, table) for table in tables} | dict(series)
        self._diagnostics, self._position, self.fault = diagnostics, 0, ""
        self.is_solved = not {"generators-p", "storage_units-p", "stores-p"}.isdisjoint(self._tables)
        self.load_column = "p" if self.is_solved and "loads-p" in self._tables else "p_set"
        try:
            self._move_to_peak()
        except InputError as error:
            self.fault = str(error).partition("\n")[0]

    def _move_to_peak(self) -> None:
        loads = [row for row in self._rows("loads") if _is_active(row) and self.is_electric(row.text("bus"))]
        signs = {row.text("name"): row.number("sign", -1) for row in loads}
        series = self._rows(f"loads-{self.load_column}")
        totals = [-sum(sign * row.number(load, 0) for load, sign in signs.items()) for row in series]
        if len(totals) > 1:
            self._position = int(np.argmax(totals))
            self._diagnostics.note(
                f"Loads and available generation are those of snapshot {self._position + 1:,} of "
                f"{len(totals):,}, which has the highest load."
            )

    def rows(self, table: str) -> Iterator[Cells]:
        """Yield the components of a table, each with the values that its time series have now."""
        names = [name for name in self._tables if name.startswith(f"{table}-") and is_used_series(name)]
        series = {name.partition("-")[2]: self._now(name) for name in names}
        known = {row.text("name") for row in self._rows(table)} if series else set()
        for now in series.values():
            if (columns := now.columns.keys() - _INDEX) and known.isdisjoint(columns):
                raise now.origin.error(
                    f"no column is named after one of the {table}. Export it again from PyPSA."
                )
        for row in self._rows(table):
            name = row.text("name")
            own = ((key, now) for key, now in series.items() if name in now.columns)
            yield row.updated({key: now.number(name, row.number(key, np.nan)) for key, now in own})

    def in_service(self, *tables: str) -> Iterator[tuple[str, Cells]]:
        """Yield the components that are in service, each after the name of its table."""
        return ((table, row) for table in tables for row in self.rows(table) if self.is_on(table, row))

    def is_on(self, table: str, row: Cells) -> bool:
        """Tell whether a component is active, and either carries power or is built and not yet retired."""
        if not _is_active(row):
            return False
        if self.is_solved and abs(row.number("p0", row.number("p", 0))) > _SOLVER_NOISE:
            return True
        if self.is_optimised and table in _SIZES and self.size(table, row) < _SOLVER_NOISE:
            return False
        if self._period is None:
            return True
        return 0 <= self._period - row.number("build_year", 0) < row.number("lifetime", np.inf)

    def size(self, table: str, row: Cells) -> float:
        """Return a capacity in MW: the optimised one if it is extendable and has been solved for."""
        column = _SIZES[table]
        is_extendable = row.text(f"{column}_extendable").lower() not in NO | {""}
        if is_extendable and (self.is_optimised or row.number(f"{column}_opt", 0)):
            return max(row.number(f"{column}_opt", 0), 0)
        return row.number(column, 0)

    def without_unbuilt(self, table: Table) -> Table:
        """Return a table of edges without the active rows that are not in service."""
        unbuilt: set[int] = set()
        with suppress(InputError):  # The reader of the quantities reports a bad number.
            rows = filter(_is_active, self.rows(table.name) if table.name in BRANCHES + LINKS else ())
            unbuilt = {row.line for row in rows if not self.is_on(table.name, row)}
        if not unbuilt:
            return table
        dropped = counted(len(unbuilt), "unbuilt or retired row")
        self._diagnostics.note(f"Dropped {dropped} of {table.origin.name}.")
        return replace(table, rows=lambda: (row for row in table.rows() if row[0] not in unbuilt))

    def is_electric(self, bus: str) -> bool:
        """Tell whether a bus has electricity as its carrier, or is the end of a line or a transformer."""
        return bus not in self._other_buses

    def first_bus(self, bus: str) -> str:
        """Return the first bus of the sub-network in which `bus` lies."""
        return self._first_buses.get(bus, bus)

    @cached_property
    def buses(self) -> dict[str, Cells]:
        """The buses by name."""
        return {row.text("name"): row for row in self.rows("buses")}

    @cached_property
    def types(self) -> dict[tuple[str, str], Cells]:
        """The network's own types, by "line" or "transformer" and their names."""
        kinds = ("line", "transformer")
        return {(kind, row.text("name")): row for kind in kinds for row in self._rows(f"{kind}_types")}

    @cached_property
    def _first_buses(self) -> dict[str, str]:
        from networkx.utils import UnionFind

        parts: UnionFind[str] = UnionFind()
        firsts: dict[str, str] = {}
        for _, row in self.in_service(*BRANCHES):
            parts.union(row.text("bus0"), row.text("bus1"))
        return {bus: firsts.setdefault(parts[bus], bus) for bus in self.buses}

    @cached_property
    def is_optimised(self) -> bool:
        """Whether it was solved by optimize, which alone writes the optimised sizes."""
        sizes = (row.number(f"{size}_opt", 0) for name, size in _SIZES.items() for row in self._rows(name))
        return self.is_solved and any(sizes)

    @cached_property
    def _other_buses(self) -> set[str]:
        ends = {row.text(end) for name in BRANCHES for row in self._rows(name) for end in ("bus0", "bus1")}
        others = (row for row in self._rows("buses") if not _ELECTRIC.fullmatch(row.text("carrier")))
        return {row.text("name") for row in others} - ends

    @cached_property
    def _period(self) -> float | None:
        has_periods = "snapshots" in self._tables and "period" in self._tables["snapshots"]().header
        return self._now("snapshots").number("period") if has_periods else None

    def _now(self, name: str) -> Cells:
        for row in self._rows(name, slice(self._position, self._position + 1)):
            return row
        raise self._tables[name]().origin.error("it has too few snapshots.")

    def _rows(self, name: str, part: slice = slice(None)) -> Iterator[Cells]:
        if name in self._tables:
            table, diagnostics = self._tables[name](), Diagnostics()
            columns = {heading: at for at, heading in enumerate(table.header)}
            if isinstance(table, ArraySeries):
                rows = table.numbers(part)
            else:
                rows = islice(table.under_header(diagnostics), part.start, part.stop)
            yield from (Cells(table.origin, *row, columns) for row in rows)
            diagnostics.raise_faults()


def _is_active(row: Cells) -> bool:
    return row.text("active").lower() not in NO
