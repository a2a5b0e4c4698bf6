import examples
import numpy as np
import pytest
from examples import germany, path, six_node
from hypothesis import given, settings

from designer import Network, Plan, allocate, compare, read_network, run_cascade, write_report
from designer.report import story
from designer.report.figures import timeline
from designer.report.figures.placement import laid_out
from designer.report.figures.scene import scene_of
from designer.report.figures.style import FATES
from designer.report.page import maps, replay
from designer.report.study import Study
from designer.topology import LAYERS


def map_of(plans, **options):
    study = Study(compare(plans, trials=2, points=11, **options), plans)
    chosen = replay.Replay.of(study)
    return chosen, maps.map_data(study, chosen)


@settings(max_examples=50)
@given(examples.plans(), examples.attacks, examples.shares)
def test_fates_and_tallies_retell_the_cascade(plan, attack, p):
    cascade = run_cascade(plan, p=p, attack=attack)
    record = cascade.record
    for layer in LAYERS:
        network, tallies = plan.network(layer), timeline.tallies(record, layer)
        fate, when = timeline.fates(record, layer, network)
        assert tuple(network.ids_at(np.flatnonzero(fate == 0))) == cascade.survivors[layer]
        for number, row in enumerate(tallies):
            assert row.tolist() == np.bincount(np.where(when <= number, fate, 0), minlength=4).tolist()
    for stage in cascade.stages:
        assert timeline.tallies(record, stage.layer)[stage.number, 0] == stage.functioning
    assert len(story.captions(record)) == len(cascade.stages) + 1


def test_the_map_replays_the_attack_of_the_comparison():
    plan = allocate(*germany(), "unidirectional", k=2)
    chosen, data = map_of([plan], seed=4, attacks="degree@physical")
    cascade = run_cascade(plan, p=chosen.p, attack="degree@physical", seed=4)
    (shown,) = data["plans"]
    attacked = np.equal(shown["layers"][1]["fate"], list(FATES).index("attacked"))
    assert tuple(plan.physical.ids_at(np.flatnonzero(attacked))) == cascade.attacked["physical"] != ()
    links = np.column_stack([plan.links, plan.directions]).tolist()
    assert sorted(np.reshape(shown["links"], (-1, 3)).tolist()) == sorted(links)
    assert not shown["thinned"]


def test_named_nodes_all_fail_in_the_replay():
    _, data = map_of([six_node()], attacks="nodes:v1,v2")
    assert data["plans"][0]["captions"][0] == "The attack takes out 2 cyber nodes."


def test_north_is_up_and_east_is_right():
    _, data = map_of([allocate(*germany(), "nearest", k=1)])
    cities = data["scenes"][0]["layers"][0]
    x, y = (dict(zip(cities["names"], cities[axis], strict=True)) for axis in "xy")
    assert x["Aachen"] < x["Berlin"]
    assert y["Kiel"] < y["Muenchen"]


def test_a_thinned_map_says_so_and_still_counts_every_node(monkeypatch):
    monkeypatch.setattr(maps, "_PAGE_NODES", 200)
    _, data = map_of([allocate(*germany(), "nearest", k=2)])
    (shown,), grid = data["plans"], data["scenes"][0]["layers"][1]
    assert "100 best connected of its 571 nodes" in shown["remarks"]
    assert "a random 200 of 1,142." in shown["remarks"]
    assert len(grid["x"]) == len(shown["layers"][1]["fate"]) == 100
    assert max(shown["links"]) < 100 > np.max(grid["edges"])
    assert {sum(row) for row in shown["layers"][1]["tallies"]} == {571}


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ([(8, 50), (np.nan, np.nan), (10, 50)], "1 node without coordinates"),
        ([(8, 50), (np.nan, np.nan), (np.nan, np.nan)], "too few coordinates"),
        (None, "no coordinates"),
    ],
)
def test_missing_coordinates_are_made_up_for_and_admitted(places, words):
    network = Network("abc", path(3).edges, coordinates=places)
    drawing = scene_of(Plan(network, path(1), []), None)["cyber"]
    first, middle, last = drawing.places
    assert np.linalg.norm(first - middle) < np.linalg.norm(first - last)
    assert [words in remark for remark in drawing.remarks()] == [True]


@pytest.mark.parametrize("size", [200, 1500])
def test_a_layout_repeats_and_keeps_neighbours_near(size):
    network = read_network(f"er:n={size},degree=2,seed=1")
    places = laid_out(network)
    assert np.array_equal(places, laid_out(network))
    near = np.linalg.norm(np.subtract(*places[network.edges.T]), axis=1).mean()
    assert near < np.linalg.norm(places - places[::-1], axis=1).mean() / 2


def test_coasts_lie_where_they_belong_and_small_or_unplaced_networks_have_none():
    def outlines_of(places):
        network = Network("ab", [(0, 1)], coordinates=places)
        return scene_of(Plan(network, network, []), None)["cyber"]

    strait = outlines_of([(1.32, 51.12), (4.13, 51.98)])  # Dover, Hook of Holland.
    coast = np.concatenate(strait.outlines)
    assert all(np.linalg.norm(coast - port, axis=1).min() < 0.08 for port in strait.places)
    assert np.linalg.norm(coast - strait.places.mean(axis=0), axis=1).min() > 0.25
    fiji = outlines_of([(178.4, -18.1), (-179.9, -16.8)])
    assert 0 < max(np.abs(np.diff(line, axis=0)).max() for line in fiji.outlines) < 1
    assert outlines_of([(8, 50), (8.1, 50.1)]).outlines == outlines_of(None).outlines == []


@pytest.mark.parametrize(("attacks", "count"), [(["random", "worst"], 2), (["random"], 1), (["worst"], 0)])
def test_the_worst_attack_is_replayed_up_to_where_half_is_lost(attacks, count, page_of):
    plans = [six_node(), allocate(six_node().cyber, six_node().physical, "degree", k=1)]
    comparison = compare(plans, trials=20, attacks=attacks)
    shown = [plan["worst"] for plan in page_of(comparison, plans).map["plans"] if "worst" in plan]
    assert len(shown) == count
    if shown:
        p = replay.Replay.of_worst(Study(comparison, plans)).p
        left = [run_cascade(plans[0], p=at, attack="worst").survivors for at in (p, p + 0.01)]
        assert sum(map(len, left[0].values())) <= 6 < sum(map(len, left[1].values()))
        assert [layer["fate"].count(0) for layer in shown[0]["layers"]] == list(map(len, left[0].values()))


def test_the_new_links_are_picked_out_in_the_order_of_the_list(tmp_path, read_page):
    old, new = (allocate(*germany(), "nearest", links=links, name=str(links)) for links in (800, 803))
    write_report(compare([new], trials=5, attacks="worst:steps=0"), tmp_path / "page.html", [new], built=old)
    page = read_page("page.html")
    (changes,), grid = [plan["changes"] for plan in page.map["plans"]], germany()[1]
    assert sorted(changes["staying"]) == old.links.tolist()
    assert sorted(changes["staying"] + changes["added"]) == new.links.tolist()
    places = [page["build"].index(f"{grid.ids[physical]} ") for _, physical in changes["added"]]
    assert places == sorted(places)
    assert "Natural Earth" in page["inputs"]
