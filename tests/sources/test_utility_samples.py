"""The sample utility: its two networks, and its tables in place of paths."""

from pathlib import Path

import pytest

from designer import InputError, compare, read_network, read_plan
from designer.sources import read_source, with_along
from designer.sources.catalogues import DATA
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import open_document


@pytest.mark.parametrize(
    ("name", "file", "nodes"), [("fibre", "fibre.csv", "routers"), ("grid", "grid.m", "buses")]
)
def test_a_network_is_that_of_its_files_and_says_what_is_made_up(name, file, nodes):
    reading = read_source(f"sample:utility-{name}")
    assert reading.network == read_network(DATA / "utility" / file, nodes=DATA / "utility" / f"{nodes}.csv")
    assert (reading.network.source, reading.warnings) == (f"sample:utility-{name}", ())
    assert "DOE/NREL/Alliance" in reading.notes[0]
    assert "made up" in reading.notes[0]
    assert str(DATA) not in "".join(reading.notes)


@pytest.mark.parametrize("name", ["links", "along", "events", "storms", "options", "quotes"])
def test_a_table_keeps_its_source_text(name):
    document = open_document(Path(f"sample:utility-{name}"), Diagnostics())
    assert document.data == (DATA / "utility" / f"{name}.csv").read_bytes()
    assert document.origin.name == f"sample:utility-{name}"


def test_todays_links_under_the_storms():
    fibre, grid = read_network("sample:utility-fibre"), read_network("sample:utility-grid")
    plan = with_along(read_plan(fibre, grid, "sample:utility-links"), "sample:utility-along")
    found = compare([plan], model="supply", attacks=["scenarios:sample:utility-storms"])
    assert "7809.3166" in str(found.to_dict())


def test_an_unknown_sample_lists_those_of_the_kind_that_is_needed():
    fibre = read_network("sample:utility-fibre")
    with pytest.raises(InputError, match=r"no sample table .* Choose from: utility-links, utility-along"):
        read_plan(fibre, fibre, "sample:utility-grid")
    with pytest.raises(InputError, match=r"no sample network .* utility-fibre, utility-grid\.$"):
        read_network("sample:utility-links")
