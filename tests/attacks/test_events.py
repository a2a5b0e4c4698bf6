"""Tables of events."""

import re
from pathlib import Path

import pytest
from examples import feeder

from designer import Attack, InputError
from designer.attacks import check_attack

HEADER = "event,layer,id,hours,frequency\n"


def read(tmp_path, text):
    (file := Path(tmp_path, "e.csv")).write_text(text)
    attack = Attack.parse(f"events:{file}")
    check_attack(attack, feeder())
    return attack.table


def test_a_frequency_is_needed_on_one_row_of_an_event(tmp_path):
    table = read(
        tmp_path, f"{HEADER}a,cyber,n0,4,\nb,cyber,n1,1.5,2\na,physical,n0--n1,8,0.1\nb,cyber,n2,1,2\n"
    )
    assert table.weights == {"a": 0.1, "b": 2}
    assert table.durations.tolist() == [8, 1.5]


def test_each_row_is_an_event_if_none_is_named(tmp_path):
    table = read(
        tmp_path, "layer,from,to,hours,frequency\nphysical,n0,n1,4,1\nphysical,n0,n1,5,2\ncyber,n1,,6,3\n"
    )
    assert table.weights == {"n0--n1": 1, "n0--n1 (line 3)": 2, "n1": 3}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Repair time (h);Frequency (1/yr)", "36;0,5"),
        ("MTTR [days];Outage rate (per year)", "1,5;0,5"),
        ("Duration (min);failure_rate", "2160;0.5"),
        ("hours;frequency", "1.5 d;0.5"),
    ],
)
def test_headings_and_units(tmp_path, headings, cells):
    table = read(tmp_path, f"Router;{headings}\nn0;{cells}\n")
    assert (table.weights, table.durations.tolist()) == ({"n0": 0.5}, [36])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADER}a,cyber,n0,4,1\na,cyber,n1,-4,\n", 'line 3: the hours "-4" must be a number, from 0 to'),
        (f"{HEADER}a,cyber,n0,inf,1\n", 'line 2: the hours "inf" must be a number'),
        (f"{HEADER}a,cyber,n0,4,1\na,cyber,n1,,\n", "line 3: the row has no hours"),
        (f"{HEADER}a,cyber,n0,4,1\na,cyber,n1,4,2\n", 'line 3: event "a" has another frequency above, 1.'),
        (f"{HEADER}a,cyber,n0,4,1\nb,cyber,n1,4,\n", 'line 3: event "b" has no frequency'),
        (f"{HEADER}a,cyber,n0,4,\n", 'line 2: event "a" has no frequency'),
        (f"{HEADER}a,cyber,n0,4,-1\n", 'line 2: the frequency "-1" must be a number'),
        (
            f"{HEADER}a,cyber,n0,4,1\na,cyber,n00,4,\n",
            'line 3: no node "n00" in network "routers". Did you mean',
        ),
        (f"{HEADER}a,cyber,n0,4,1\n,cyber,n1,4,\n", "line 3: the row names no event"),
        (f"{HEADER}a,cyber,n0,4,1\ntotal,,,4,1\n", "line 3: the row has no id"),
        (f"{HEADER}a,cyber,n0,0,1\nb,cyber,n0,1,0\n", "nothing can fail"),
        ("event,layer,id,frequency\na,cyber,n0,1\n", "the header must have id,hours,frequency"),
        (
            "id,hours,frequency (1/km/yr)\ncyber:n0,1,1\n",
            'line 1: the unit of "frequency (1/km/yr)" does not fit',
        ),
        (
            "id,Repair time (weeks),frequency\ncyber:n0,1,1\n",
            'line 1: the unit of "Repair time (weeks)" does not',
        ),
        ("id,hours,frequency,probability\ncyber:n0,1,1,2\n", 'line 2: the probability "2" must be a number'),
    ],
)
def test_bad_tables(tmp_path, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(tmp_path, text)


@pytest.mark.parametrize(("cell", "has_hint"), [("-4", False), ("2000000", False), ("$4", True)])
def test_only_what_is_no_number_gets_advice_on_spelling(tmp_path, cell, has_hint):
    with pytest.raises(InputError, match="must be a number, from 0 to") as refused:
        read(tmp_path, f"{HEADER}a,cyber,n0,{cell},1\n")
    assert ("no currency" in str(refused.value)) == has_hint


@pytest.mark.parametrize(("limit", "names"), [("MAX_SCENARIOS", "abc"), ("MAX_EVENT_ROWS", "aaa")])
def test_too_many_events_or_rows(tmp_path, monkeypatch, limit, names):
    monkeypatch.setattr(f"designer.sources.outages.{limit}", 2)
    with pytest.raises(InputError, match=r"line 4: a table may have .* rows at most"):
        read(tmp_path, HEADER + "".join(f"{name},cyber,n0,1,1\n" for name in names))
