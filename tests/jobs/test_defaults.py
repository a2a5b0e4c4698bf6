"""Python and the command line build the same jobs. Where a promised default differs, Python warns."""

import json

import numpy as np
import pandas as pd
import pytest
from examples import feeder, germany

from designer import (
    Comparison,
    InputError,
    allocate,
    compare,
    diff,
    frontier,
    optimize,
    run_cascade,
    worst_attack,
)
from designer.jobs.contingencies import AttackJob
from designer.jobs.inputs import ModelChoice
from designer.jobs.workspace import Workspace


def warnings(caplog):
    return [record.getMessage() for record in caplog.records if record.name.startswith("designer.jobs")]


def test_worst_attack_warns_that_its_layer_is_not_the_commands(caplog):
    plan, same = allocate(*germany(), "nearest", k=1), {"model": "flow", "steps": 0}
    assert worst_attack(plan, 1, **same).layer == "cyber"
    (warning,) = warnings(caplog)
    assert "`layer='both'`" in warning
    caplog.clear()
    worst_attack(plan, 1, layer="cyber", **same)
    worst_attack(feeder(), 1, model="supply")
    assert warnings(caplog) == []
    found, name = AttackJob(plan, 1, ModelChoice("flow"), steps=0).run(Workspace(saves=False))
    assert (found.layer, name) == ("both", None)


def test_diff_names_the_arguments_with_which_it_gives_the_commands_answer(
    cli, store, caplog, tmp_path, few_trials
):
    old = store.keep(feeder())
    pd.DataFrame({"cyber": ["n1", "n3"], "physical": ["n2", "n2"], "cost": [5, 7]}).to_csv(
        "q.csv", index=False
    )
    asked = {"model": "supply", "centres": ["n0"], "attacks": ["nodes:n2@cyber"], "candidates": "q.csv"}
    new = store.keep(optimize(old.cyber, old.physical, keep=old, add=1, steps=1, **asked).plan)
    plain = diff(old, new)
    assert (plain.model, plain.attacks, plain.by) == ("giant", ("random@cyber",), "links")
    (warning,) = warnings(caplog)
    for name, value in (asked | {"candidates": str(tmp_path / "q.csv")}).items():
        assert f"`{name}={value!r}`" in warning
    caplog.clear()
    full = diff(old, new, **asked)
    assert warnings(caplog) == []
    assert cli("diff feeder optimized --json").json == full.to_dict()


def test_each_caller_reads_options_in_its_own_spelling(cli):
    with pytest.raises(InputError, match=r"no option `centres`. Remove it, or add `model='supply'`\.$"):
        compare([feeder()], centres=["n0"])
    assert "no option --centre. Remove it, or add --model supply." in cli("compare a --centre n0", code=2).err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plan: compare([plan], trails=3), "there is no option `trails`"),
        (lambda plan: run_cascade("feeder", p=0.5), 'a plan is needed, not the name "feeder"'),
        (lambda plan: diff(plan, plan, model="flow", control="none"), "the links make no difference"),
        (
            lambda plan: frontier(plan.cyber, plan.physical, model="flow", control="ideal"),
            "make no difference",
        ),
    ],
)
def test_bad_keywords_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(feeder())


def test_numpy_numbers_give_json_and_the_options_can_be_read_back():
    plans = [allocate(feeder().cyber, feeder().physical, "random", k=2)]
    for layouts in np.array([1, 2]):
        same = {"model": "supply", "centres": np.array(["n0"]), "attacks": "nodes:n1"}
        found = compare(plans, layouts=layouts, trials=np.int64(4), points=np.int64(3), **same)
        again = Comparison(json.loads(json.dumps(found.to_dict())))
        options = again.provenance.options
        assert again == found
        assert (options.centres, options.control, options.tolerance) == (("n0",), "plan", None)
