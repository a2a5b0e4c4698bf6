"""Work in forked processes: its order, its errors, and where threads take over."""

import multiprocessing
import os
import sys

import highspy
import numpy as np
import pytest
from examples import germany

from designer import InputError, allocate, compare
from designer.runtime.threads import in_processes


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("designer.runtime.threads.thread_count", lambda jobs: 2)


def test_results_come_in_order_from_other_processes_that_then_end():
    before = multiprocessing.active_children()
    squares, ids = zip(*in_processes(lambda each: (each * each, os.getpid()), range(9), 2), strict=True)
    assert squares == (0, 1, 4, 9, 16, 25, 36, 49, 64)
    assert (os.getpid() in ids) == (sys.platform != "linux")
    assert set(multiprocessing.active_children()) <= set(before)


def test_an_error_reaches_the_caller_as_it_is():
    def refuse(each):
        raise InputError(f"item {each} is bad")

    with pytest.raises(InputError, match=r"^item 0 is bad$"):
        list(in_processes(refuse, range(50), 2))


def test_a_process_that_may_have_no_children_uses_threads(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert set(in_processes(lambda _: os.getpid(), range(4), 2)) == {os.getpid()}


def test_flow_gives_the_same_in_processes_even_after_the_callers_own_highs_model(monkeypatch):
    plans = [allocate(*germany(), "degree", links=300)]
    options = {"model": "flow", "centres": ["Hannover"], "trials": 12}
    expected = compare(plans, jobs=1, **options).to_dict()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVar(0, np.inf)
    highs.run()
    monkeypatch.setattr("designer.robustness.runners._FORKED_NODES", 0)
    assert compare(plans, jobs=2, **options).to_dict() == expected
    highs.resetGlobalScheduler(True)
