"""What holds for all formats alike, tried on random graphs."""

import bz2
import gzip
import lzma
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sources.writers import WRITERS, written

from designer.cli.hints import _FORMATS
from designer.errors import InputError
from designer.sources import read_source
from designer.sources.formats import FORMATS

EDGES_ONLY = ("csv", "xlsx", "snap", "caida", "edgelist")
UNMARKED = {"csv", "snap", "caida", "edgelist"}  # Any text may be one of these.
POWSYBL = {"xiidm", "cgmes", "ucte"}  # test_powsybl.py has pypowsybl write them.
RING = [(node, node % 12 + 1) for node in range(1, 13)]
TEXT_FORMATS = [format for format in WRITERS if format not in ("xlsx", "shapefile", "geopackage")]
RESAVINGS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "byte-order mark": lambda data: data.decode().encode("utf-8-sig"),
    "utf-16": lambda data: data.decode().encode("utf-16"),
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "cr": lambda data: data.replace(b"\n", b"\r"),
    "blank lines around": lambda data: b"\n" + data + b"\n\n",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("formats") / "nameless"


def pairs(network):
    return {frozenset(map(int, network.ids_at(edge))) for edge in network.edges}


def test_every_format_has_a_writer_here():
    assert set(WRITERS) | POWSYBL | {"netcdf"} == {format.name for format in FORMATS}


@pytest.mark.parametrize("format", WRITERS)
@settings(max_examples=20)
@given(edges=st.lists(st.tuples(st.integers(1, 12), st.integers(1, 12)), min_size=1, max_size=20))
def test_any_graph_is_recognised_by_content_and_read(path, format, edges):
    path.write_bytes(written(format, 12, edges))
    reading = read_source(path)
    nodes = {node for edge in edges for node in edge} if format in EDGES_ONLY else range(1, 13)
    assert reading.format == format
    assert sorted(map(int, reading.network.ids)) == sorted(nodes)
    assert pairs(reading.network) == {frozenset(edge) for edge in edges if edge[0] != edge[1]}


@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_packing_encoding_and_line_ends_change_nothing(save, format):
    content = written(format, 12, RING)
    expected = read_source(save(content, "file"))
    assert {name: read_source(save(change(content), "file")) for name, change in RESAVINGS.items()} == (
        dict.fromkeys(RESAVINGS, expected)
    )


@pytest.mark.parametrize("format", sorted(set(WRITERS) - UNMARKED - {"pajek", "apoc", "rocketfuel"}))
def test_a_format_that_marks_its_end_is_refused_when_cut(save, format):
    content = written(format, 12, RING)
    for tenths in range(4, 10):
        with pytest.raises(InputError):
            read_source(save(content[: len(content) * tenths // 10], "file"), format=format)


@pytest.mark.parametrize("format", sorted({*WRITERS, *POWSYBL} - UNMARKED - {"konect"}))
def test_a_wrong_format_gets_one_message(save, format):
    with pytest.raises(InputError, match=r"^edges\.csv[^\n]+$"):
        read_source(save(written("csv", 12, RING)), format=format)


def test_the_help_names_every_format():
    assert set(WRITERS) | POWSYBL <= set(re.findall(r"[\w-]+", _FORMATS))
