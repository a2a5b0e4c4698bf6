"""A fourth model, defined here alone. Its metric is in hours, and lower is better."""

import re
from dataclasses import dataclass

import numpy as np
import pytest
from examples import feeder, path
from python_calamine import CalamineWorkbook

from designer import Comparison, InputError, Network, Plan, compare, diff, frontier, optimize, write_report
from designer.cascade.models import MODELS
from designer.cascade.models.base import ModelOptions, Staged
from designer.cascade.models.description import Description
from designer.cascade.models.supply import Supply
from designer.cascade.scoring import Scoring
from designer.results.metrics import Metric

METRIC = {"key": "outage_hours", "label": "outage", "unit": "h", "higher_is_better": False}


@dataclass(frozen=True)
class RepairOptions(ModelOptions):
    repair_hours: float = 10


class RepairDescription(Description):
    kept = "the buses with power"
    caveat = "Every repair takes the same time."

    def metrics(self, bounded):
        return (Metric(**METRIC, meaning="Outage is the hours without power, summed over the buses."),)


class Repair(Staged):
    """The largest component works, and every bus that fails waits for its repair."""

    options_type, described_by = RepairOptions, RepairDescription

    def functioning(self, engine, layer, supported):
        return engine.largest_component(layer, supported), None

    def scored_by(self):
        return Scoring(np.array([len(self.plan.cyber), len(self.plan.physical)]), np.array([0.0, 1.0]))

    def in_unit(self, scores):
        return (1 - scores) * len(self.plan.physical) * self.options.repair_hours


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(MODELS, "repair", Repair)


def plans():
    """Without router n0, "hub" loses all 6 buses, "single" loses one, and "double" loses none."""
    ring = Network(path(6).ids, [(node, (node + 1) % 6) for node in range(6)], name="ring")
    single = [(node, node) for node in range(6)]
    links = {"hub": [(0, node) for node in range(6)], "single": single, "double": [*single, (1, 0)]}
    return [Plan(ring, ring, each, name=name) for name, each in links.items()]


def words(html):
    return " ".join(re.sub(r"<(style|script|svg).*?</\1>|<[^>]*>", " ", html, flags=re.DOTALL).split())


def test_it_ranks_the_lowest_first_and_takes_its_own_option():
    found = compare(plans(), model="repair", attacks="nodes:n0", repair_hours=4, trials=2)
    assert list(found.table["name"]) == ["double", "single", "hub"]
    assert list(found.table["outage_hours"]) == pytest.approx([0, 4, 24])
    assert [row.lead.difference for row in found.ranking[:2]] == pytest.approx([4, 20])
    document = found.to_dict()
    assert document["provenance"]["options"]["repair_hours"] == 4
    assert Comparison(document) == found
    with pytest.raises(InputError, match=r"giant has no option `repair_hours`. .* `model='repair'`"):
        compare(plans(), repair_hours=4)


def test_a_sampled_attack_has_intervals_in_its_unit():
    *others, worst = compare(plans(), model="repair", trials=30, points=7).ranking
    hours = worst.other_metrics["outage_hours"]
    assert hours.value > max(row.other_metrics["outage_hours"].value for row in others)
    assert hours.value == pytest.approx(60 * (1 - worst.robustness.value))
    assert hours.interval == pytest.approx([60 * (1 - end) for end in worst.robustness.interval[::-1]])


def test_it_is_stored_and_shown_in_the_terminal_the_page_the_workbook_and_json(cli, store, query, tmp_path):
    for plan in plans():
        store.keep(plan)
    shown = cli("compare hub single double --model repair --fail n0 --trials 2 --csv ranking.xlsx").out
    table = [line.split() for line in shown.splitlines()]
    assert table[0] == ["plan", "links", "outage,", "h", "km", "ports"]
    assert [row[:3] for row in table[2:5]] == [
        ["double", "7", "0"],
        ["single", "6", "10"],
        ["hub", "6", "60"],
    ]
    assert "double leads single by 10 h, exactly." in shown
    assert "summed over the buses. Lower is better." in shown
    assert shown.endswith("Every repair takes the same time.\n")
    assert cli("show comparison-1").out == shown

    document = cli("show comparison-1 --json").json
    assert document["metrics"] == [METRIC]
    assert [plan["outage_hours"] for plan in document["plans"]] == pytest.approx([0, 10, 60])
    about = (
        "MATCH ()-[a:CPS_ABOUT]->(p) RETURN p.name AS name, a.model AS model, round(a.outage_hours) AS hours"
    )
    assert query(f"{about} ORDER BY hours DESC")[0] == {"name": "hub", "model": "repair", "hours": 60}

    cli("report comparison-1 --output page.html")
    page = words((tmp_path / "page.html").read_text())
    assert "Its outage is 100% lower than that of “single”. It has an outage of 0 h and leads by 10 h" in page
    assert "Outage, h lower is better" in page
    assert re.search(r"double 0 10 exactly 7 .* single 10 50 exactly 6 .* hub 60 6 ", page)
    assert "See what the model repair leaves out" in page

    book = CalamineWorkbook.from_path(tmp_path / "ranking.xlsx")
    headings, *rows = book.get_sheet_by_name("Table").to_python()
    assert [row[headings.index("outage hours")] for row in rows] == pytest.approx([0, 10, 60])
    assert book.get_sheet_by_name("About").to_python()[0][0].startswith("outage hours (h; lower is better)")


def test_the_searches_and_the_build_list_lower_it(few_trials):
    _, single, double = plans()
    same = {"model": "repair", "attacks": "nodes:n0", "repair_hours": 4}
    found = optimize(single.cyber, single.physical, keep=single, add=1, steps=2, **same)
    assert (found.score.value, found.against[-1].score.value, found.against[-1].gain.value) == pytest.approx(
        (0, 4, 4)
    )
    assert found.plan.parameters["repair_hours"] == 4
    steps = diff(single, double, **same)
    assert (steps.before.value, *steps.table["outage_hours_so_far"]) == pytest.approx((4, 0))
    curve = frontier(single.cyber, single.physical, keep=single, add=2, plans=2, steps=2, trials=2, **same)
    assert (curve.kept.score.value, curve.plans[0].score.value) == pytest.approx((4, 0))
    assert curve.kept.efficient
    assert curve.plans[0].efficient


def test_a_model_that_counts_load_is_reported_under_its_own_name(monkeypatch, tmp_path):
    monkeypatch.setitem(MODELS, "islands", type("Islands", (Supply,), {}))
    write_report(compare([feeder()], model="islands", trials=2, points=3), tmp_path / "page.html", [feeder()])
    assert re.findall(r"Under the model (\w+), shares", (tmp_path / "page.html").read_text()) == ["islands"]
