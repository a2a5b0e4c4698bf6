from dataclasses import replace

import pandas as pd
import pytest

from designer import InputError, Network, Plan, read_plan, run_cascade, with_along

CYBER = Network(["r0", "r1", "r2"], [(0, 1), (1, 2)], labels=["Kiel", "Twin", "Twin"], name="fibre")
GRID = Network("abc", [(0, 1), (1, 2)], labels=["Alpha", "Beta", ""], name="grid")
PLAN = Plan(CYBER, GRID, [(0, 0), (1, 2)])
ROWS = [[0, 0, 1, 0], [0, 0, 1, 1], [1, 1, 2, 1]]


@pytest.mark.parametrize(
    "content",
    [
        "layer,id,along\ncyber,r0--r1,a--b\ncyber,r0--r1,b--c\nlink,r1--c,b--c\n",
        "Along;Layer;ID\nb--a;Cyber;r1--r0\nc--b;fibre;r0--r1\nb--c;links;r1--c\nc--b;link;r1--c\n",
        "layer,id,along\ncyber,Kiel--r1,Beta--Alpha\ncyber,r0--r1,Beta--c\nlink,r1--c,b--c\n",
        "layer,id,to,along\ncyber,r0,r1,a--b\ncyber,r1,r0,b--c\nlink,r1,c,b--c\n",
    ],
)
def test_fibres_links_and_lines_are_named_by_id_or_label_in_either_order(save, content):
    assert with_along(PLAN, save(content)).along.tolist() == ROWS


def test_rows_are_added_and_a_link_that_the_plan_lacks_is_left_out(caplog):
    table = pd.DataFrame({"layer": "link", "id": ["r1--c", "r2--a"], "along": "b--c"})
    assert with_along(replace(PLAN, along=ROWS[:2]), table).along.tolist() == ROWS
    assert caplog.messages == ["Left out 1 row, from the along table, row 2: the plan has no such link."]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("physical,a--b,b--c", 'no layer "physical" here. Write cyber for a fibre, or link.'),
        ("cyber,r0,a--b", '"r0" is no cyber edge. Name its two ends, as in A--B.'),
        ("cyber,r0--r1,", '"" is no physical edge. Name its two ends'),
        ("cyber,Kiel--r2,a--b", 'no cyber edge "Kiel--r2": both nodes exist, but nothing joins them.'),
        ("cyber,r0--Twin,a--b", 'That is the label of node "r1", "r2".'),
        ("link,r0--a,a--z", 'no physical edge "a--z": no node "z" in network "grid".'),
    ],
)
def test_a_bad_row_is_named_with_its_cause(save, row, cause):
    with pytest.raises(InputError, match="line 3: ") as error:
        with_along(PLAN, save(f"layer,id,along\ncyber,r0--r1,a--b\n{row}\n"))
    assert cause in str(error.value)


def test_a_table_with_no_rows_is_refused(save):
    with pytest.raises(InputError, match="it lists no fibre and no link"):
        with_along(PLAN, save("layer,id,along\n"))


def test_a_link_repeats_its_row_for_each_line(save, caplog):
    content = "cyber,physical,along\nr0,a,\nr1,c,a--b\nr1,c,c--b\n"
    plan = read_plan(CYBER, GRID, save(content))
    assert (plan, caplog.messages) == (replace(PLAN, along=[(1, 1, 2, 0), (1, 1, 2, 1)]), [])
    assert plan.to_frame()["along"].tolist() == ["", "a--b", "b--c"]
    assert plan.to_networkx()["cyber", "r1"]["physical", "c"][0]["along"] == "a--b b--c"
    assert list(PLAN.to_frame()) == ["cyber", "physical", "direction"]
    assert read_plan(CYBER, GRID, save(content + "r1,c,b--c\n")) == plan
    assert "Merged 1 repeated link" in caplog.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("r0,a,both,a--c", "no physical edge"),
        ("r0,,autonomous,a--b", "a node runs along no line"),
        ("r0--r2,,fibre,a--b", "no cyber edge"),
    ],
)
def test_a_bad_cell_in_a_links_table_is_named(save, row, cause):
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        read_plan(CYBER, GRID, save(f"cyber,physical,direction,along\n{row}\n"))


def test_a_scenario_names_a_line_by_labels_too(save):
    attack = "scenarios:" + save("scenario,layer,id\nstorm,physical,Beta--Alpha\n")
    assert [part.id for part in run_cascade(replace(PLAN, along=ROWS), attack=attack).cut] == [
        "r0--r1",
        "a--b",
    ]
