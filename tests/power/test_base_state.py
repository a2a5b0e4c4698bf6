"""The base state: how a case is corrected, which warnings it gets, and which cases are refused."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from examples import feeder
from power_cases import grid

from designer import DesignerError, InputError, Network
from designer.power import balanced, grid_of

INF = float("inf")


def two_buses(rating=100, units=((0, 50, 0, 90),), susceptance=10, load=(0, 50)):
    return grid("ab", [(0, 1, susceptance, rating)], units, load=load)


def test_a_balanced_case_within_its_ratings_is_unchanged():
    base = grid_of(two_buses())
    assert (base.changes, base.output.tolist(), base.flows.tolist()) == ((), [50], [50])


def test_units_are_scaled_to_the_load_within_their_limits(caplog):
    base = grid_of(two_buses(units=[(0, 10, 0, 15), (0, 10, 0, 90), (1, 5, 0, 90)], load=(0, 60)))
    np.testing.assert_allclose(base.output, [15, 30, 15])
    assert "scaled the units from 25.0 MW to the load of 60.0 MW" in caplog.text


def test_a_slack_gives_what_is_missing_even_beyond_its_limits():
    units = [(0, 0, 0, 30), (0, 5, 0, 90), (1, 10, 0, 90)]
    base = grid_of(grid("ab", [(0, 1, 10, 100)], units, load=(0, 60), slacks=[(0, 0)]))
    assert (base.output.tolist(), base.unit_limits[1].tolist()) == ([45, 5, 10], [45, 90, 90])
    assert base.changes == (
        'The slack at "a" balances the load with 45 MW.',
        'Widened the limits of 1 unit by 15 MW in all, to hold the output: at "a".',
    )


@pytest.mark.parametrize("unit", [(2, 1, 0, 7.9), (2, 20, 20, 30)])
def test_a_slack_takes_an_export_and_an_island_with_no_feasible_dispatch_is_dark(unit):
    units = [(0, 0, -INF, INF), (1, 30, 0, 30), unit]
    base = balanced(grid("abcd", [(0, 1, 9, 99), (2, 3, 9, 99)], units, load=(0, 10, 0, 8), slacks=[(0, 0)]))
    assert (base.output.tolist(), base.is_live.tolist()) == ([-20, 30, 0], [True, True, False, False])


def test_slacks_of_one_island_keep_their_angles():
    """With equal angles, each feeds the load in proportion to its susceptance. 1 degree more moves 0.75 b."""
    lines, units = [(0, 1, 300, 99), (2, 1, 100, 99)], [(0, 0, -INF, INF), (2, 0, -INF, INF)]
    for angle in (0, 1):
        base = balanced(grid("abc", lines, units, load=(0, 40, 0), slacks=[(2, 7), (0, 7 + angle)]))
        moved = 75 * np.radians(angle)
        np.testing.assert_allclose(base.output, [30 + moved, 10 - moved])


def test_slacks_on_coupled_busbars_share_equally():
    lines = [(0, 1, INF, INF), (1, 2, 300, 99), (3, 2, 100, 99)]
    units, slacks = [(bus, 0, -INF, INF) for bus in (0, 1, 3)], [(0, 0), (1, 0), (3, 0)]
    base = balanced(grid("abcd", lines, units, load=(0, 0, 40, 0), slacks=slacks))
    np.testing.assert_allclose([base.output, base.flows()], [[15, 15, 10], [15, 30, 10]])


def test_the_losses_of_an_island_are_a_share_of_its_load_though_a_dc_line_gives_most():
    units = [(0, 158, 0, 200), (2, 4, 4, 60)]
    base = balanced(grid("abc", [(1, 2, 9, 999)], units, [(0, 1, 158, 158)], load=(0, 0, 160)))
    np.testing.assert_allclose(base.output, [158, 2])


def test_a_network_of_dc_lines_alone_runs():
    base = grid_of(grid("ab", [], [(0, 9, 0, 20)], [(0, 1, 9, 8)], load=(0, 8)))
    assert (base.is_live.all(), base.dc_mw.tolist()) == (True, [[-9, 8]])


@pytest.mark.parametrize(
    ("units", "output"),
    [
        ([(0, 15.5, 0, 40), (1, 35, 90, 90)], [15, 35]),  # A unit below its least stays where it was solved.
        (
            [(0, 26, 26, 26), (1, 26, 26, 26)],
            [25, 25],
        ),  # Without the losses, no dispatch is within the limits.
    ],
)
def test_a_solved_case_runs_as_it_was_solved(units, output):
    base = grid_of(two_buses(units=units))
    np.testing.assert_allclose(base.output, output)
    assert (base.unit_limits[0] <= base.output).all()
    assert "Widened the limits" in base.changes[-1]


def test_a_dc_line_alone_feeds_an_island_and_gives_up_the_losses_of_that_island():
    lines, units = [(0, 1, 9, 999), (2, 3, 9, 999)], [(0, 104, 0, 200)]
    base = balanced(grid("abcd", lines, units, [(1, 2, 104, 102)], load=(0, 0, 0, 100)))
    np.testing.assert_allclose(base.flows(), [104 / 1.02, 100])
    assert base.is_live.all()


def test_a_dc_line_from_a_dark_island_carries_nothing():
    base = balanced(grid("abc", [(1, 2, 9, 99)], [(1, 20, 0, 60)], [(0, 1, 30, 30)], load=(0, 0, 50)))
    assert (base.output.tolist(), base.dc_mw.tolist()) == ([pytest.approx(50)], [[0, 0]])


def test_a_tolerance_rates_no_closed_switch():
    network = grid("abc", [(0, 1, INF, INF), (1, 2, 9, INF)], [(0, 50, 0, 90)], load=(0, 0, 50))
    assert grid_of(network, 0.5).rating.tolist() == [INF, 75]


def test_an_overload_is_redispatched_to_80_percent_by_the_least_change():
    base = grid_of(two_buses(40, [(0, 50, 0, 90), (1, 0, 0, 90)]))
    np.testing.assert_allclose(base.output, [32, 18])
    assert base.changes == ("The dispatch overloaded 1 branch, so 18.0 MW went to other units.",)


def test_a_rating_that_no_dispatch_meets_is_raised_and_named():
    base = grid_of(two_buses(40, [(0, 50, 0, 90), (1, 0, 0, 6)]))
    np.testing.assert_allclose(base.rating, [44 / 0.8])
    assert base.changes[-1].endswith('brings to 80%: "a--b".')


def test_a_tolerance_sets_the_ratings():
    assert grid_of(two_buses(INF), 0.5).rating.tolist() == grid_of(two_buses(10), 0.5).rating.tolist() == [75]


def test_dark_buses_idle_edges_unrated_branches_and_negative_loads_are_reported():
    given = grid(
        "abcd", [(0, 1, 10, 100), (0, 1, 10, INF)], [(0, 45, 0, 90), (3, 9, 5, 9)], load=[-5, 50, 7, 0]
    )
    base = grid_of(Network("abcd", [(0, 1), (1, 2)], quantities=given.quantities))
    said = " ".join(base.changes)
    for words in (
        '2 buses dark: "c", "d"',
        'no set point: "b--c"',
        "1 of the 2 branches",
        "Negative loads of 5.0",
    ):
        assert words in said
    assert (base.output.tolist(), base.load.sum()) == ([45, 0], 52)


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (two_buses(INF), "no branch .* has a rating.* `tolerance=0.5`"),
        (grid("ab", [(0, 1, INF, 9, 30)], [(0, 5, 0, 9)], load=[0, 5]), 'shift with no reactance at "a--b"'),
        (
            two_buses(units=[(0, 10, 0, 20)]),
            'no feasible dispatch: the island of bus "a" draws 50 MW.* 0 to 20 MW',
        ),
        (two_buses(units=[(0, 70, 60, 90)]), "no feasible dispatch"),
        (grid("abc", [(0, 1, 1, 9)], [(2, 1, 0, 9)], load=[0, 5, 0]), "no island .* has both"),
        (two_buses(units=[(0, 1e300, 0, 90)]), 'an output of over .* at "a"'),
        (two_buses(load=(0, 0), units=[(0, 0, 0, 9)]), "has no load, which"),
        (grid("ab", [(0, 1, 1, 9)], [(0, 0, -9, 9)], load=[0, -5], slacks=[(0, 0)]), "has no load in all"),
        (feeder().physical, "no generating unit and no reactance"),
    ],
)
def test_a_case_that_would_give_a_wrong_number_is_refused(network, words):
    with pytest.raises(InputError, match=words):
        grid_of(network)


def test_a_solver_that_gives_up_is_tried_again_and_then_reported(monkeypatch):
    stalls = {"output_flag": False, "presolve": "off", "simplex_iteration_limit": 0}
    monkeypatch.setattr("designer.power.redispatch._OPTIONS", stalls)
    network = two_buses(30, [(0, 50, 0, 90), (1, 0, 0, 90)])
    np.testing.assert_allclose(grid_of.__wrapped__(network).output, [24, 26])
    monkeypatch.setattr("designer.power.redispatch._RETRIES", ())
    with pytest.raises(DesignerError, match="HiGHS could not solve a redispatch: Iteration limit"):
        grid_of.__wrapped__(network)


def test_the_callers_own_highs_model_runs_before_and_after_ours_on_any_thread():
    def theirs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        return highs.getModelStatus().name

    def ours():
        return grid_of.__wrapped__(two_buses(30, [(0, 50, 0, 90), (1, 0, 0, 90)])).output.round(6).tolist()

    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda _: [ours(), theirs(), ours(), theirs()], range(6)))
    assert found == [[[24, 26], "kOptimal"] * 2] * 6
