import pytest

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

PATH = Network(["Köln", "007", "7", "NA"], [(0, 1), (1, 2), (2, 3)])
ROWS = "Köln,007\n007,7\n7,NA\n"
CLEAN = "source,target\n" + ROWS

SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    **{f"separator {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", "#", " ", "  \t")},
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Lines of the grid, 2024\n\n" + CLEAN,
    "comments": "# a remark, with a comma\n" + CLEAN + "%end\n",
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "no header": ROWS,
    "padding": CLEAN.replace(",", " , ").replace("\n", "\xa0\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "capitals": "FROM,To\n" + ROWS,
    "spaced headings": "Start Node,End Node\n" + ROWS,
    "reordered": "n,bus1,bus0\n1,007,Köln\n2,7,007\n3,NA,7\n",
    "decimal commas": "from;to;km\nKöln;007;1,5\n007;7;2,5\n7;NA;3,5\n",
    "single quotes": "'source','target'\n'Köln','007'\n'007','7'\n'7','NA'\n",
    "quoted geometry": "way,from,to\n'0 0, 1 1',Köln,007\n'1 1, 2 2',007,7\n,7,NA\n",
    "bare geometry": "way,from,to\nLINESTRING(0 0, 1 1),Köln,007\n,007,7\n,7,NA\n",
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(save, content):
    assert read_network(save(content)) == PATH


def test_notes_explain_every_count(save):
    reading = read_source(save("from,to\na,b\nb,a\nc,c\n"))
    assert reading.notes == (
        'Read 3 edges from columns "from" and "to" of edges.csv.',
        "Merged 1 parallel edge, of 3 edges read.",
        "Dropped 1 self-loop.",
        'Kept 1 node with no edge: "c".',
    )
    assert "2 components" in reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("alpha,beta\n1,2\n", "1 2"),
        ("1,2\n3,4\n", "1 2 3 4"),
        ("v1,v2\nv3,v4\n", "v1 v2 v3 v4"),
        ("node1,node2\nnode2,node3\n", "node1 node2 node3"),
        ("t,u\nu,v\n", "t u v"),
        ("bus0,bus1\nbus2,bus3\nbus3,bus1\n", "bus0 bus1 bus2 bus3"),
        ("node1,node2\na,b\n", "a b"),
        ("source,target\nsource,a\na,target\n", "source a target"),
        ("a b {'weight': 1}\nb c {}\nc d {}\n", "a b c d"),
    ],
)
def test_a_header_is_told_from_an_edge(save, content, ids):
    assert read_network(save(content)).ids == tuple(ids.split())


@pytest.mark.parametrize(
    "content",
    [
        "left,right\nBonn,Ulm\n",
        "from,to,bus0,bus1\na,b,c,d\n",
        "n,left,right\n1,a,b\n",
        "to,from,to\na,b,c\n",
        "target,km\na,1\n",
        "0,1,1\n1,0,0\n1,0,0\n",
        ",a,b\na,0,1\nb,1,0\n",
    ],
)
def test_doubt_about_the_columns_names_the_option(save, content):
    with pytest.raises(InputError, match="`columns"):
        read_source(save(content))


@pytest.mark.parametrize("columns", [("LEFT", "right"), ("2", "3")])
def test_columns_are_chosen_by_name_or_number(save, columns):
    assert read_network(save("n,left,right\n1,a,b\n"), columns=columns).ids == ("a", "b")


@pytest.mark.parametrize(
    ("columns", "message"),
    [(("lefft", "right"), 'Did you mean "left"'), (("1", "9"), "no column 9"), (("n",), "two different")],
)
def test_wrong_columns_are_refused(save, columns, message):
    with pytest.raises(InputError, match=message):
        read_source(save("n,left,right\n1,a,b\n"), columns=columns)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("1,2,3\n2,3,4\n", "first two were taken"),
        ("from,to\n7,8\n7.0,9\n", '"7" and "7.0" are two nodes'),
        ("from,to\na,b\nfrom,to\n", "header repeated"),
        ("from,to\na,b\n#b,c\n", '"#b" as ids'),
        ('from,to\n"a,b\n"c,d\n', "line break"),
        ("from,to,km\na,b,1\nb,c", "cut short"),
        ("from,to,In service\na,b,1\nb,c,FALSE\n", "Kept 1 row"),
    ],
)
def test_likely_mistakes_are_pointed_out(save, content, warning):
    assert warning in read_source(save(content)).warnings[0]


def test_an_open_quote_is_located(save):
    with pytest.raises(InputError, match=r"edges\.csv, line 3: a quote"):
        read_source(save('from,to\na,b\n"b,c\nc,d\n'))


def test_a_long_list_of_faults_is_cut(save):
    with pytest.raises(InputError, match="and 10 more faults"):
        read_source(save("from,to\n" + "a,\n" * 60))
