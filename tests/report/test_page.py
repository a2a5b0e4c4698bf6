import examples
import pytest
from examples import germany, six_node
from hypothesis import HealthCheck, given, settings

import designer
from designer import InputError, Network, Plan, allocate, compare, critical, write_report
from designer.report.page import writing

HOSTILE = "</script><b>$x$ &amp; {{ 7 }} <!--"


def test_the_sections_come_in_order_with_the_figures_of_the_comparison(page_of):
    plans = [allocate(*germany(), strategy, k=2) for strategy in ("random", "regular", "nearest")]
    comparison = compare(plans, trials=10, points=21)
    page = page_of(comparison, plans)
    sections = [
        "verdict",
        "ranking",
        "curves",
        "frontier",
        "links",
        "replay",
        "critical",
        "inputs",
        "reproduce",
        "limits",
    ]
    assert [name for name in page.ids if name in sections] == sections
    assert len(set(page.ids)) == len(page.ids)
    for plan in comparison.to_dict()["plans"]:
        assert f"{plan['name']} {plan['robustness']:.3f}" in page["ranking"]
    assert "theory" in page["curves"]
    assert page["curves"].count("Share of targets that the attack spares") == 3
    assert critical(plans[2]).query("layer == 'physical'").iloc[0]["id"] in page["critical"]
    assert "Open Database License" in page["inputs"]
    assert "no power flow" in page["limits"]


def test_names_and_labels_stay_text(page_of):
    def tags_and_page(name):
        network = Network([name, "b", "c"], [(0, 1), (0, 2)], labels=["", name, ""], name=name, source=name)
        plan = Plan(network, network, [(0, 0), (1, 1), (2, 2)], name=name, parameters={name: 1})
        page = page_of(compare([plan], trials=2, points=3, attacks=["random", f"nodes:{name}"]), [plan])
        return page.tags, page

    tags, page = tags_and_page(HOSTILE)
    assert tags == tags_and_page("harmless")[0]
    for section in ("verdict", "ranking", "curves", "replay", "critical", "inputs"):
        assert HOSTILE in page[section]
    assert page.map["scenes"][0]["layers"][0]["names"] == [HOSTILE, f"{HOSTILE} (b)", "c"]


@settings(max_examples=8, suppress_health_check=list(HealthCheck))
@given(examples.plans(), examples.plans(), examples.attacks)
def test_any_two_plans_make_a_page(page_of, one, other, attack):
    page = page_of(compare([one, other], trials=1, points=2, attacks=attack), [one, other])
    assert sorted(plan["name"] for plan in page.map["plans"]) == ["plan", "plan (2)"]


def test_a_plan_that_differs_from_the_one_compared_is_named_and_not_drawn(page_of):
    six = six_node()
    other = Plan(six.cyber, six.physical, [(0, 0)], name="other")
    comparison = compare([six, other], trials=2, points=3)
    page = page_of(comparison, [six.renamed("other")])
    assert [plan["name"] for plan in page.map["plans"]] == ["six"]
    assert "not supplied: “other”." in page["replay"]
    bare = page_of(comparison, [])
    assert "script" not in bare.tags
    assert "without the plans" in bare["critical"]


def test_a_pair_too_large_to_rank_says_so(page_of, monkeypatch):
    monkeypatch.setattr(writing, "_MOST_NODES_TO_RANK", 11)
    assert "12 nodes, too many" in page_of(compare([six_node()], trials=2), [six_node()])["critical"]


def test_the_python_on_the_page_writes_the_same_page(page_of, tmp_path, monkeypatch):
    plans = [six_node()]
    page = page_of(compare(plans, trials=7, points=5, seed=3, attacks="degree@both", min_share=0.5), plans)
    (tmp_path / "again").mkdir()
    monkeypatch.chdir(tmp_path / "again")
    exec(page.raw["rerun"], {"designer": designer, "plans": plans})
    assert (tmp_path / "again" / "page.html").read_bytes() == (tmp_path / "page.html").read_bytes()


def test_a_page_never_replaces_a_file_of_another_kind(tmp_path):
    with pytest.raises(InputError, match=r"goes to an \.html file"):
        write_report(compare([six_node()], trials=1), tmp_path / "lines.csv")
