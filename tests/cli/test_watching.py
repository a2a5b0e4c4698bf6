import io
import os
import re

from processes import finish, start, wait_until
from rich.console import Console

from designer.cli.watching import watching
from designer.runtime import progress


def test_a_pipe_hears_of_a_job_that_stands_still_and_then_of_the_time_left(monkeypatch):
    monkeypatch.setattr("designer.cli.watching._QUIET_SECONDS", 0.01)
    pipe = io.StringIO()
    with watching(Console(file=pipe)), progress.task("Storing [b]\x1b", 4) as advance:
        wait_until(lambda: "so far" in pipe.getvalue())
        advance(1)
        wait_until(lambda: "left" in pipe.getvalue())
    assert re.search(r"Storing \[b\]\\x1b: 25%, about 0:00:\d\d left", pipe.getvalue())


def test_a_bar_shows_the_time_left():
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, force_interactive=True, _environ={})
    with watching(console), progress.task("Storing", 4) as advance:
        advance(1)
        wait_until(lambda: " left" in screen.getvalue())
    assert "25%" in screen.getvalue()


def test_with_no_folder_for_compiled_code_it_still_runs():
    nowhere = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": "/dev/null/cache",
    }
    words = "theory --cyber sample:germany-backbone --physical sample:germany-grid --k 2"
    code, out, err = finish(start(words, env=os.environ | nowhere))
    assert (code, err.count("Set NUMBA_CACHE_DIR")) == (0, 1), err
    assert "p_c" in out
