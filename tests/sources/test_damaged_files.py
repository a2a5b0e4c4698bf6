"""Seeded fuzzing: whatever is done to a file, it is either read or refused with an `InputError`."""

import json
import os
import random
from functools import partial
from pathlib import Path

import pytest
from sources.writers import WRITERS, collection, feature, workbook, written

from designer.errors import InputError
from designer.sources import read_network, read_plan
from designer.topology import Network

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
PAIR = Network(["a", "b"], [(0, 1)])
EDGES = b'source,target,km\na,b,1\n"b",c,2\n'
GRAPHML = (
    b'<graphml><key id="lat" for="node"><default>1</default></key><graph><node id="cyber:a">'
    b'<data key="lon">2</data></node><node id="physical:b"/><edge source="cyber:a" target="physical:b">'
    b'<data key="direction">both</data></edge></graph></graphml>'
)
CASES = {
    "edges": (EDGES, read_network),
    "bare edges": (b"% remark\n1 2 5\n2 3 5\n", read_network),
    "chosen columns": (EDGES, lambda path: read_network(path, columns=("3", "1"))),
    "nodes": (b"id;lon;lat\na;1,5;2\nb;;\nc;3;4\n", lambda path: read_network("edges.csv", nodes=path)),
    "links": (
        b"cyber,physical,direction\na,b,both\na,,autonomous\n",
        lambda path: read_plan(PAIR, PAIR, path),
    ),
    "graphml": (GRAPHML, lambda path: read_network(path, format="graphml")),
    "graphml plan": (GRAPHML, lambda path: read_plan(PAIR, PAIR, path)),
    "gml": (
        b'graph [ node [ id 1 label "&#97;" x 1 y 2.5 ] node [ id 2 ] edge [ source 1 target 2 ] ]',
        lambda path: read_network(path, format="gml"),
    ),
    "matpower": (
        b"m.bus = [1 1 (2); 2 1 1/2];\nm.branch = [1 2 0 0 0 0 0 0 0 0 1];\nm.bus_name = {'a'; 'b'};\n",
        lambda path: read_network(path, format="matpower"),
    ),
}
RICHER = {
    "gexf": b'<gexf><graph><attributes class="node"><attribute id="0" title="lat">'
    b"<default>1</default></attribute>"
    b'</attributes><nodes><node id="a"><attvalues><attvalue for="0" value="2"/></attvalues></node></nodes>'
    b"</graph></gexf>",
    "pajek": b'*Vertices 3 1\n1 "a b" 0.1\n*Arcslist\n1 2 3\n*Matrix\n0 1\n*Vector\n*Vertices 3\n',
    "matrix-market": b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n0\n",
    "konect": b"% bip positive\n% 2 2 2\n1 1 5\n2 1 5\n",
    "psse": b"0,100,35\n\n\n0\n1,'A'\n2\n3\n0/begin transformer\n1,2,3\n0\n1\n1\n1\n0\n0\n"
    b"'D',1\n1\n2\n0\n'V'\n1\n3\n"
    b"0\n0\n'M',1,0,0,1\n1\n0/begin substation\n1,'S',50.1,7.1\n1,'N',1\n0\n0\n0\n0\nQ",
    "node-link": b'{"nodes":[{"name":"a","pos":[7.1,50.7]},{"name":"b"}],"links":[{"source":0,"target":1}]}',
    "geojson": collection(feature("MultiLineString", [[[1, 2], [3, 4]]], u=1, v=2), crs=4326).encode(),
}
for samples, prefix in (
    ({name: written(name, 3, [(1, 2), (2, 3)]) for name in WRITERS}, "plain"),
    (RICHER, "rich"),
):
    CASES |= {
        f"{prefix} {name}": (data, partial(read_network, format=name)) for name, data in samples.items()
    }
CASES["geojson plan"] = (
    collection(feature(None, None, source="cyber:a", target="physical:b", direction="both")).encode(),
    lambda path: read_plan(PAIR, PAIR, path),
)
CASES["sheet"] = (
    b'<row r="1"><c r="A1"><v>1</v></c><c r="B1" t="inlineStr"><is><t>a</t></is></c></row>',
    lambda path: read_network(in_workbook(Path(path))),
)
NOISE = [bytes([byte]) for byte in b"\"',;#%[](){}<>&=.-/ \t\r\n\0\xff09"] + [b"...", b"1e999", b"nan", b""]


def in_workbook(path: Path) -> Path:
    path.write_bytes(workbook({"A": path.read_text("latin-1")}))
    return path


def damaged(content: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.randint(1, 4)):
        start, other = chance.randrange(len(content) + 1), chance.randrange(len(content) + 1)
        patch = chance.choice([chance.choice(NOISE), content[other : other + 12]])
        content = content[:start] + patch + content[start + chance.choice([0, 0, 1, 5, 1000]) :]
    return content


@pytest.mark.parametrize(("content", "read"), CASES.values(), ids=CASES)
def test_damage_is_read_or_refused(save, content, read):
    save(EDGES)
    chance, refusals = random.Random(1), []
    for _ in range(ROUNDS):
        try:
            read(save(damaged(content, chance), "damaged"))
        except InputError as error:
            refusals.append(str(error))
    assert refusals
    assert read(save(content, "whole"))
    assert [message for message in refusals if "damaged" not in message or message[-1] not in ".?"] == []


@pytest.mark.parametrize("format", ["node-link", "pandapower", "geojson"])
def test_json_with_values_of_the_wrong_type_is_read_or_refused(save, format):
    chance, refusals = random.Random(1), 0

    def mutated(value):
        if chance.random() < 0.03:
            return chance.choice([None, True, -1, 1e999, 10**400, "", "1", [], [[]], [1, 2], {}, {"a": {}}])
        if isinstance(value, dict):
            return {key: mutated(part) for key, part in value.items()}
        if isinstance(value, str) and value.startswith("{"):
            return json.dumps(mutated(json.loads(value)))
        return list(map(mutated, value)) if isinstance(value, list) else value

    whole = json.loads(written(format, 3, [(1, 2), (2, 3)]))
    for _ in range(ROUNDS):
        try:
            read_network(save(json.dumps(mutated(whole)), "damaged"), format=format)
        except InputError:
            refusals += 1
    assert 0 < refusals < ROUNDS
