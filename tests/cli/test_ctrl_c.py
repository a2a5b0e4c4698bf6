import json
import re
import signal

from examples import germany
from processes import finish, start

from designer import optimize

SPEAK_SOON = "from designer.cli import watching; watching._QUIET_SECONDS = 0.5"


def interrupted(words, job):
    """Send Ctrl-C once the command says that it has done a part of `job`, which is far from its end."""
    command = start(
        words, setup=SPEAK_SOON, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    )
    assert any(re.match(rf"{job}.*: \d+%", line) for line in command.stderr)
    command.send_signal(signal.SIGINT)
    return finish(command)


def test_compare_stops_and_stores_no_result(store):
    pair = "--cyber er:n=4000,degree=4,seed=1 --physical er:n=4000,degree=4,seed=2"
    code, out, _ = interrupted(f"compare {pair} --k 2 --strategy regular --trials 100000", "Running trials")
    assert (code, out, store.contents()["results"]) == (130, "", [])


def test_optimize_stores_its_best_plan(store):
    pair = "sample:germany-backbone sample:germany-grid"
    code, out, _ = interrupted(f"optimize {pair} --name best --k 2 --seconds 3000 --json", "Searching")
    found = json.loads(out)
    assert (code, found["interrupted"]) == (0, True)
    assert found["steps"] > 0
    assert store.plan("best") == optimize(*germany(), k=2, steps=found["steps"]).plan
