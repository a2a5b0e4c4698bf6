"""The loads, generators and branches of PyPSA's tables. Their buses and edges are read as any tables are."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

import numpy as np

from designer.errors import counted, quoted
from designer.sources.attributes import NO
from designer.sources.case_builder import CaseBuilder, Cells
from designer.sources.catalogues import DATA
from designer.sources.diagnostics import Diagnostics
from designer.sources.node_quantities import Found
from designer.sources.tables.table import Table

_ELECTRIC = re.compile(r"(?i)|[AD]C|low voltage|elec.*|power")

Opening = Mapping[str, Callable[[], Table]]


def is_pypsa(tables: Opening) -> bool:
    """Tell a network by the columns that name its buses."""
    wanted = {"lines": "bus0", "loads": "bus", "generators": "bus"}
    present = ((tables[name](), column) for name, column in wanted.items() if name in tables)
    return "buses" in tables and any({"name", column} <= set(table.header) for table, column in present)


class PypsaReader:
    """Reads the quantities of a network, for its `buses` in their order."""

    def __init__(self, tables: Opening, buses: list[str], diagnostics: Diagnostics) -> None:
        self._tables, self._diagnostics = tables, diagnostics
        self._builder = CaseBuilder(buses, set(), diagnostics)
        self._buses = {row.text("name"): row for row in self._rows("buses")}
        self._peak = 0
        self._others = 0  # Loads and generators of heat, gas and the like.

    def read(self) -> Found:
        """Return the quantities at the snapshot of the highest load. Storage counts at its set point."""
        builder = self._builder
        with builder.reading("loads"):
            self._find_peak()
            for table, sign in (("loads", -1), ("storage_units", 1)):
                power = self._varying(table, "p_set", 0)
                for row in self._electric(table):
                    drawn = -row.number("sign", sign) * power(row)
                    builder.draw("loads", row, row.text("bus"), drawn, _is_on(row))
        with builder.reading("generators"):
            defaults = {"p_set": 0, "p_min_pu": 0, "p_max_pu": 1}
            output, least, most = (self._varying("generators", *each) for each in defaults.items())
            for row in self._electric("generators"):
                scale, size = row.number("sign", 1), _size(row, "p_nom")
                limits = sorted(share and scale * size * share for share in (least(row), most(row)))
                builder.unit(row, row.text("bus"), scale * output(row), limits[0], limits[1], _is_on(row))
        with builder.reading("shunts"):
            for row in self._rows("shunt_impedances"):
                drawn = row.number("g", 0) * self._voltage(row, "bus") ** 2
                builder.draw("shunts", row, row.text("bus"), drawn, _is_on(row))
        with builder.reading("branches"):
            self._branches()
        if self._others:
            what = counted(self._others, "load or generator", "loads and generators")
            self._diagnostics.warn(f"Left out {what} at buses whose carrier is not electricity.")
        return builder.close()

    def _branches(self) -> None:
        kinds = self._types("line")
        for row in filter(_is_on, self._rows("lines")):
            if row.text("type"):
                per_length = kinds(row).number("x_per_length")
                ohms = per_length * row.number("length", 0) / row.number("num_parallel", 1)
            else:
                ohms = row.number("x")
            self._branch(row, ohms / self._voltage(row, "bus0") ** 2, _size(row, "s_nom"), 0)
        kinds = self._types("transformer")
        for row in filter(_is_on, self._rows("transformers")):
            if row.text("type"):
                kind, steps = kinds(row), row.number("tap_position", 0)
                size, shift = kind.number("s_nom"), kind.number("phase_shift", 0)
                share = np.sqrt(kind.number("vsc") ** 2 - kind.number("vscr", 0) ** 2) / 100
                tap = 1 + (steps - kind.number("tap_neutral", 0)) * kind.number("tap_step", 0) / 100
                self._branch(row, share * tap / size / row.number("num_parallel", 1), size, shift)
            else:
                reactance = row.number("x") * row.number("tap_ratio", 1) / row.number("s_nom")
                self._branch(row, reactance, _size(row, "s_nom"), row.number("phase_shift", 0))

    def _branch(self, row: Cells, reactance: float, size: float, shift: float) -> None:
        ends = row.text("bus0"), row.text("bus1")
        self._builder.branch(row, ends, reactance, size * row.number("s_max_pu", 1), shift)

    def _types(self, what: str) -> Callable[[Cells], Cells]:
        """Look up types among the network's own, and then among PyPSA's, which it does not export."""
        own = {row.text("name"): row for row in self._rows(f"{what}_types")}

        def find(row: Cells) -> Cells:
            if (name := row.text("type")) in own:
                return own[name]
            if not (facts := _standard_types()[what].get(name)):
                raise row.error(f"there is no {what} type {quoted(name)}.")
            columns = {key: at for at, key in enumerate(facts)}
            return row._replace(values=list(facts.values()), columns=columns)

        return find

    def _find_peak(self) -> None:
        names = [row.text("name") for row in self._electric("loads") if _is_on(row)]
        totals = [sum(row.number(name, 0) for name in names) for row in self._rows("loads-p_set")]
        self._others = 0
        if len(totals) > 1:
            self._peak = int(np.argmax(totals))
            self._diagnostics.note(
                f"Loads and available generation are those of snapshot {self._peak + 1:,} of "
                f"{len(totals):,}, which has the highest load."
            )

    def _varying(self, table: str, column: str, default: float) -> Callable[[Cells], float]:
        """Give a way to read an attribute: from its time series if a row has one, and else from the row."""
        now = next((row for at, row in enumerate(self._rows(f"{table}-{column}")) if at == self._peak), None)
        if now is None and f"{table}-{column}" in self._tables:
            raise self._tables[f"{table}-{column}"]().origin.error("it has too few snapshots.")
        if now is None:
            return lambda row: row.number(column, default)
        return lambda row: now.number(row.text("name"), row.number(column, default))

    def _electric(self, table: str) -> Iterator[Cells]:
        for row in self._rows(table):
            bus = self._buses.get(row.text("bus"))
            if bus is None or _ELECTRIC.fullmatch(bus.text("carrier")):
                yield row
            else:
                self._others += 1

    def _voltage(self, row: Cells, column: str) -> float:
        return self._buses.get(row.text(column), row).number("v_nom", 1)

    def _rows(self, name: str) -> Iterator[Cells]:
        if name in self._tables:
            table, diagnostics = self._tables[name](), Diagnostics()
            columns = {heading: at for at, heading in enumerate(table.header)}
            yield from (Cells(table.origin, *row, columns) for row in table.under_header(diagnostics))
            diagnostics.raise_faults()


def _size(row: Cells, column: str) -> float:
    """Give a capacity: the optimised one, if it was open and has been solved for."""
    is_open = row.text(f"{column}_extendable").lower() not in NO | {""}
    return (is_open and row.number(f"{column}_opt", 0)) or row.number(column, 0)


def _is_on(row: Cells) -> bool:
    return row.text("active").lower() not in NO


@cache
def _standard_types() -> dict[str, dict[str, dict[str, float]]]:
    return dict(json.loads((DATA / "pypsa-types.json").read_bytes()))
