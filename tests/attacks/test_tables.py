"""Scenarios and hazards: how they are read, and what a trial of each is."""

import gzip

import pandas as pd
import pytest
from examples import path, six_node

from designer import Attack, InputError, Plan, compare, run_cascade

CHAIN = Plan(path(5), path(5), [(node, node) for node in range(5)], name="chain")
STORMS = """scenario,layer,id,weight
end,cyber,n0,6
middle,physical,n2,1
middle,physical,n2,
line,physical,n1--n2,3
calm,,,10
never,cyber,n1,0
never,cyber,n3,0
"""
MEAN = (6 * 0.8 + 1 * 0.4 + 3 * 0.6 + 10 * 1) / 20


@pytest.fixture
def table(tmp_path):
    def write(kind, text):
        (tmp_path / "t.csv").write_text(text)
        return f"{kind}:{tmp_path / 't.csv'}"

    return write


@pytest.mark.parametrize("trials", [1, 7])
def test_the_outcome_is_the_exact_weighted_mean_however_few_the_trials(table, trials):
    result = compare([CHAIN], attacks=table("scenarios", STORMS), trials=trials)
    (row,), (placing,) = result.ranking, result.by_attack[0].ranking
    assert [row.outcome.value, *row.outcome.interval] == pytest.approx([MEAN] * 3)
    assert (row.exact, placing.worst_scenario.name, placing.worst_scenario.share) == (True, "middle", 0.4)


def test_trials_meet_scenarios_as_often_as_their_weights_say(table):
    assert compare([CHAIN], attacks=table("scenarios", STORMS)).ranking[0].curve[0].cyber == pytest.approx(
        MEAN, abs=0.01
    )
    even = table("scenarios", "scenario,layer,id\na,cyber,n0\nb,cyber,n1\nc,cyber,n2\n")
    assert compare([CHAIN], attacks=even, trials=3, seed=4).ranking[0].curve[0].cyber == pytest.approx(0.6)


def test_a_hazard_draws_each_row_with_its_probability(table):
    attack = table("hazard", "layer,id,probability\ncyber,n0,0.5\nlink,n4--n4,25%\nphysical,n2,0\n")
    (row,) = compare([CHAIN], attacks=attack, trials=2000, points=2).ranking
    low, high = row.outcome.interval
    assert low < 1 - 0.2 * 0.5 - 0.2 * 0.25 < high < low + 0.02
    assert not row.exact


def test_plans_with_other_links_meet_the_same_draws(table):
    rows = "".join(f"link,n{n}--n{n},0.5\ncyber,n{n},0.5\n" for n in range(5))
    attack, fewer = table("hazard", f"layer,id,probability\n{rows}"), Plan(path(5), path(5), [(4, 4)])
    for seed in range(5):
        assert (
            len({run_cascade(plan, attack=attack, seed=seed).attacked["cyber"] for plan in (CHAIN, fewer)})
            == 1
        )


def test_they_are_tables_like_any_other(tmp_path):
    frame = pd.DataFrame(
        {"Layer": ["Physical", "cyber"], "From": ["w1", "v3"], "To": ["w2", None], "Probability": [1, 0.5]}
    )
    frame.to_csv(tmp_path / "a.tsv", sep="\t", index=False)
    text = "Storm map\n" + frame.to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "a@b.csv.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    attacks = [
        Attack.read("hazard", frame),
        *(f"hazard:{tmp_path / name}" for name in ("a.tsv", "a@b.csv.gz")),
    ]
    assert len({repr(run_cascade(six_node(), attack=attack)) for attack in attacks}) == 1
    assert [part.id for part in run_cascade(six_node(), attack=attacks[0]).cut] == ["w1--w2"]


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("hazard", "layer,id\ncyber,n0\n", "header must have id,probability"),
        ("hazard", "layer,id,probability\n", "it has no outage"),
        ("hazard", "layer,id,probability\ncyber,n0,0\n", "every probability of an outage is 0"),
        ("hazard", "layer,id,probability\ncyber,n0,5\ncyber,n1,\n", '(?s)line 2: .* "5" must be .*line 3'),
        ("hazard", "layer,id,probability\ncyber,n0,nan\n", "must be a number, from 0 to 1"),
        (
            "hazard",
            "layer,id,probability\ncyber,n0--n1,1\ncyber,n1--n0,.5\n",
            "line 3: line 2 names the same",
        ),
        ("hazard", "layer,id,probability\nline,n0--n1,1\n", 'line 2: no layer "line". .* A line is physical'),
        ("hazard", "layer,id,node,probability\ncyber,n0,n0,1\n", "could be the id"),
        ("scenarios", "scenario,layer,id\na,cyber,n0\n,cyber,n1\n", "line 3: the row names no scenario"),
        ("scenarios", "scenario,layer,id\na,cyber,\n", "line 2: the row has no id"),
        ("scenarios", "scenario,layer,id\na,cyber,n11\nb,cyber,x\n", '(?s)line 2: .*mean "n1".*line 3'),
        ("scenarios", "scenario,layer,id,weight\na,cyber,n0,1\na,cyber,n1,2\n", "line 3: .* another weight"),
        (
            "scenarios",
            "scenario,layer,id,weight\na,cyber,n0,1\nb,cyber,n1,\n",
            'line 3: scenario "b" has no weight',
        ),
        ("scenarios", "scenario,layer,id,weight\na,cyber,n0,-1\n", "must be a number, 0 or more"),
        ("scenarios", "scenario;layer;id;weight\na;cyber;n0;1,000\n", "can be read in two ways"),
    ],
)
def test_bad_tables(table, kind, text, message):
    with pytest.raises(InputError, match=message):
        compare([CHAIN], attacks=table(kind, text))


@pytest.mark.parametrize("separator", ["\t", ", "])
def test_ids_with_blanks_do_not_hide_the_separator(table, separator):
    rows = ["layer,id,probability", "cyber,a,1", "physical,Bus 1--Bus 2,1", "physical,Bus 7,1"]
    attack = Attack.parse(table("hazard", "\n".join(rows).replace(",", separator)))
    assert [row.id for row in attack.outages.rows] == ["a", "Bus 1--Bus 2", "Bus 7"]


def test_slips_that_would_flatter_are_pointed_out(table, caplog):
    rows = "Kö,cyber,n0\nKo\u0308,cyber,n1\nkö,cyber,n2\nTotal,,\n"
    assert list(Attack.parse(table("scenarios", f"scenario,layer,id\n{rows}")).scenarios) == [
        "Kö",
        "kö",
        "Total",
    ]
    assert 'Nothing fails in "Total"' in caplog.text
    assert '"Kö", "kö" of' in caplog.text


def test_a_column_that_is_not_used_is_named(table, caplog):
    Attack.parse(table("scenarios", "scenario,layer,id,wieght\na,cyber,n0,2\n"))
    assert 'Left out the columns "wieght"' in caplog.text
