import re
from dataclasses import replace
from itertools import compress

import pandas as pd
import pytest
from examples import feeder, germany, path, six_node, with_quantities
from playwright.sync_api import expect
from power_cases import square

from designer import (
    Attack,
    Network,
    Plan,
    allocate,
    compare,
    read_network,
    run_cascade,
    with_autonomous,
    write_report,
)
from designer.report.figures.style import FATES, LOADINGS, OUTLINE
from designer.topology import LAYERS

HOSTILE = "</script><img src=x onerror=alert(1)><b>$x$"
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(done))"
HAS_COLOURS = """(colours) => {
  const canvas = document.getElementById("map");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const [view, seen] = [new DataView(data.buffer), new Set()];
  for (let at = 0; at < data.length; at += 4) if (data[at + 3] === 255) seen.add(view.getUint32(at) >>> 8);
  return colours.map((colour) => seen.has(parseInt(colour.slice(1), 16)));
}"""


@pytest.fixture(scope="module")
def german(report_of):
    plans = [allocate(*germany(), strategy, k=2) for strategy in ("regular", "unidirectional")]
    return report_of([*plans, with_autonomous(allocate(*germany(), "nearest", k=2), count=2)])


def picture(page):
    page.evaluate(NEXT_FRAME)
    return page.locator("#map").evaluate("canvas => canvas.toDataURL()")


def fates_in_full_colour(page):
    page.evaluate(NEXT_FRAME)
    return set(compress(FATES, page.evaluate(HAS_COLOURS, [look.colour for look in FATES.values()])))


def counts(page, side):
    return [
        int(text.replace(",", "")) for text in page.locator(".tally").nth(side).locator("b").all_inner_texts()
    ]


def test_the_slider_replays_the_stages_that_the_engine_ran(visit, report_of):
    page = visit(report_of([six_node()], attacks="nodes:v1,v2"))
    stages = run_cascade(six_node(), attack="nodes:v1,v2").stages
    slider = page.locator("#stage")
    assert fates_in_full_colour(page) == set(FATES)
    slider.press("Home")
    assert fates_in_full_colour(page) == {"functioning"}
    slider.press("ArrowRight")
    assert fates_in_full_colour(page) == {"functioning", "attacked"}
    for stage in stages[:-1]:
        slider.press("ArrowRight")
        causes = {cause for cause in ("unsupported", "disconnected") if getattr(stage, cause)}
        assert fates_in_full_colour(page) == {"functioning", *causes}
        assert counts(page, LAYERS.index(stage.layer))[0] == stage.functioning
        expect(page.locator(".caption")).to_contain_text(f"stage {stage.number} of {len(stages)}")


def test_the_slider_replays_an_event_hour_by_hour(visit, report_of):
    plan = replace(
        feeder(), cyber=with_quantities(feeder().cyber, centres=[0], battery_hours=[0, 4, 0, 0, 0])
    )
    rows = {"event": "e", "id": ["link:n1--n1", "cyber:n0"], "hours": [10, 2], "frequency": 1}
    page = visit(report_of([plan], attacks=Attack.read("events", pd.DataFrame(rows)), model="supply"))
    page.locator("#stage").press("Home")
    expect(page.locator(".caption")).to_contain_text("before the event")
    for routers, said in [(0, "0 to 2"), (5, '2 to 4. Repaired: "n0"'), (1, '4 to 10. Battery empty: "n1"')]:
        page.locator("#stage").press("ArrowRight")
        expect(page.locator(".caption")).to_contain_text(f"hours {said}")
        assert counts(page, 0)[0] == routers


@pytest.mark.parametrize("cut", ["v1--v2", "link:v1--w1"])
def test_a_cut_shows_on_the_map_although_no_node_fails(visit, report_of, cut):
    page = visit(report_of([six_node()], attacks=f"nodes:{cut}"))
    after = picture(page)
    assert counts(page, 0)[0] == counts(page, 1)[0] == 6
    page.locator("#stage").press("Home")
    assert picture(page) != after


def test_every_control_changes_the_map(visit, german):
    page = visit(german)
    pictures = [picture(page)]
    for act in (
        lambda: page.select_option("#plan", "unidirectional"),
        lambda: page.fill("#stage", "0"),
        lambda: page.uncheck("#show-links"),
        lambda: page.click("#zoom-in"),
        lambda: page.drag_and_drop("#map", "#map", target_position={"x": 300, "y": 100}),
    ):
        act()
        pictures.append(picture(page))
    assert len(set(pictures)) == len(pictures)
    page.click("#zoom-out")
    assert picture(page) == pictures[3]


def test_the_worst_attack_takes_the_place_of_the_first(visit, german):
    page = visit(german)
    before = picture(page), counts(page, 0)
    page.check("#worst")
    expect(page.locator(".caption")).to_contain_text("under its worst attack")
    assert picture(page) != before[0]
    assert counts(page, 0)[1] < before[1][1]  # It takes fewer routers to halve the plan.
    page.select_option("#plan", "regular")
    expect(page.locator("#worst")).to_be_disabled()


def test_new_links_and_borders_are_on_the_map(visit, tmp_path):
    old, new = (allocate(*germany(), "nearest", links=links, name=str(links)) for links in (800, 803))
    write_report(compare([new], trials=4, attacks="worst:steps=0"), tmp_path / "a.html", [new], built=old)
    page = visit(tmp_path / "a.html", width=360)
    assert page.evaluate(HAS_COLOURS.replace('"map"', '"new-links"'), ["#d55e00", OUTLINE]) == [True, True]
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_play_runs_from_the_start_to_the_end(visit, german):
    page = visit(german)
    page.clock.install()
    page.click("#play")
    expect(page.locator(".caption")).to_contain_text("before the attack")
    page.clock.run_for(30_000)
    expect(page.locator(".caption")).to_contain_text("Nothing more fails")
    expect(page.locator("#play")).to_have_text("Play")


def test_each_plan_has_a_map_of_its_links_and_a_key_that_picks_out_its_curves(visit, german):
    page = visit(german)
    assert len(set(page.locator(".gallery canvas").evaluate_all("all => all.map((c) => c.toDataURL())"))) == 3
    page.hover("#key-1")
    expect(page.locator("g.plan-1").first).to_have_css("opacity", "1")
    expect(page.locator("g.plan-0").first).not_to_have_css("opacity", "1")


def test_names_stay_text_even_under_the_pointer(visit, report_of):
    lone = Network([HOSTILE], [], name=HOSTILE)
    page = visit(report_of([Plan(lone, path(1), [(0, 0)], name=HOSTILE)]))
    box = page.locator("#map").bounding_box()
    page.hover("#map", position={"x": box["width"] / 4, "y": box["height"] / 2})
    for selector in ("h1", "#tooltip", "#stage-name", "#plan", ".tally >> nth=0"):
        expect(page.locator(selector)).to_contain_text(HOSTILE)
    assert page.locator("img").count() == 0


def test_a_narrow_window_needs_no_sideways_scrolling(visit, german):
    page = visit(german, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    box = page.locator("#map").bounding_box()
    assert box["height"] > box["width"]


def test_it_prints_on_a_few_sheets_without_its_controls(visit, german):
    page = visit(german)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) in (3, 4)
    page.emulate_media(media="print")
    expect(page.locator(".controls")).to_be_hidden()
    expect(page.locator("#map")).to_be_visible()


def test_ten_thousand_nodes_fit_in_ten_megabytes_and_the_thinning_is_admitted(visit, report_of):
    networks = [read_network(f"er:n={size},degree=4,seed=1") for size in (1_000, 10_000)]
    report = report_of([allocate(*networks, strategy, k=3) for strategy in ("regular", "unidirectional")])
    assert report.stat().st_size < 10_000_000
    page = visit(report)
    expect(page.locator("#remarks")).to_contain_text("thinned to a random 2,500 of 30,000")
    at_the_end = picture(page)
    page.locator("#stage").press("Home")
    assert picture(page) != at_the_end
    assert counts(page, 1) == [10_000, 0, 0, 0]


def test_under_supply_the_map_marks_sources_and_the_captions_count_megawatts(visit, report_of):
    attack = "nodes:cyber:n2"
    page, plain = (visit(report_of([feeder()], attacks=attack, model=each)) for each in ("supply", "giant"))
    expect(page.locator("#caption")).to_contain_text("60 of 100 MW are served")
    for each in (page, plain):
        each.locator("#stage").press("Home")
    assert picture(page) != picture(plain)


def test_under_flow_the_lines_take_the_colour_of_their_loading(visit, report_of):
    page = visit(report_of([square()], attacks="nodes:b", model="flow", control="none"))

    def loadings():
        page.evaluate(NEXT_FRAME)
        shown = ["to 80%", "overloaded"]  # The other colours are also those of nodes.
        return set(compress(shown, page.evaluate(HAS_COLOURS, [LOADINGS[name] for name in shown])))

    expect(page.locator("#caption")).to_contain_text('At 15.0 s, relays open "a--c"')
    assert loadings() == set()
    page.locator("#stage").press("ArrowLeft")
    assert loadings() == {"overloaded"}
    page.locator("#stage").press("Home")
    assert loadings() == {"to 80%"}
