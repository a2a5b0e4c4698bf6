from xml.etree import ElementTree

import pytest
from examples import feeder, germany, six_node

from designer import allocate, compare, run_cascade
from designer.report.figures.cascade import cascade_figure
from designer.report.figures.curves import comparison_figure
from designer.report.figures.style import Look, new_figure, save_figure

NAMES = ["_hidden", "</text><b>$x$", r"$\undefined$ \$"]


def texts(figure, path):
    save_figure(figure, path)
    return ["".join(element.itertext()) for element in ElementTree.parse(path).iterfind(".//{*}text")]


def test_the_charts_hold_the_curves_the_bands_the_theory_and_the_threshold():
    plans = [allocate(*germany(), strategy, k=2) for strategy in ("nearest", "regular")]
    found = compare(plans, trials=5, points=11, theory=True)
    charts, ranking = comparison_figure(found).axes, found.ranking
    for axes, key in zip(charts[:3], ("cyber", "physical", "p_inf"), strict=True):
        lines = {line.get_gid(): line for line in axes.lines}
        for rank, plan in enumerate(ranking):
            assert list(lines[f"plan-{rank}"].get_ydata()) == [getattr(point, key) for point in plan.curve]
        assert [band.get_gid() for band in axes.collections] == ["plan-0 band", "plan-1 band"]
        assert axes.get_xlabel()
        assert axes.get_ylabel()
    assert [line.get_gid() for line in charts[0].lines if "theory" in line.get_gid()] == ["plan-1 theory"]
    assert lines["plan-1 threshold"].get_xydata().tolist() == [[ranking[1].p_c.value, 0.5]]


def test_names_stay_text_in_a_legend(tmp_path):
    found = compare([six_node().renamed(name) for name in NAMES], trials=1, points=3)
    assert set(NAMES) <= set(texts(comparison_figure(found), tmp_path / "curves.svg"))


def test_a_cascade_figure_shows_who_failed_and_why(tmp_path):
    plan = six_node().renamed(NAMES[2])
    figure = cascade_figure(run_cascade(plan, attack="nodes:v1,v2"))
    marks = [[len(dots.get_offsets()) for dots in axes.collections[3:7]] for axes in figure.axes[:2]]
    assert marks == [[2, 2, 1, 1], [2, 0, 2, 2]]
    assert f"{NAMES[2]}: 2 of 6 cyber and 2 of 6 physical nodes survive." in texts(figure, tmp_path / "a.svg")


def test_under_supply_it_sizes_buses_by_load_and_marks_the_sources():
    routers, buses = cascade_figure(run_cascade(feeder(), p=1, model="supply")).axes[:2]
    assert [len(axes.collections[-1].get_offsets()) for axes in (routers, buses)] == [2, 2]
    areas = buses.collections[3].get_sizes()
    assert areas[1:] / areas[1] == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_the_suffix_chooses_the_format_and_the_bytes_repeat(tmp_path, suffix, start):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        figure = new_figure(2, 2)
        figure.subplots().plot([0, 1], marker="o")
        save_figure(figure, path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(start)


def test_many_plans_all_look_different():
    assert len({Look.of_rank(rank) for rank in range(56)}) == 56
