"""This tree against an earlier commit: `python benchmarks/history.py [--commit REV] [PART ...]`.

Each has its own copy of the files and its own server. They take turns, so a busy moment slows both alike.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from measuring import print_machine, print_table, seconds

from designer.store.local import LocalServer

ROOT = Path(__file__).parents[1]
PARTS = ("storage", "cypher", "native", "demo")
ROUNDS = 3  # After a first one, which is shown apart because it warms the server.

run = partial(subprocess.run, check=True, stdout=subprocess.PIPE, text=True)


@contextmanager
def copy_of(commit: str | None) -> Iterator[tuple[Path, dict[str, str]]]:
    """Give a folder with a commit's files, or with those of the working tree, and an environment for it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if commit:
            run(["git", "archive", "--output", folder / "files.tar", commit], cwd=ROOT)
            shutil.unpack_archive(folder / "files.tar", folder)
        else:
            for name in run(
                ["git", "ls-files", "--cached", "--others", "--exclude-standard"], cwd=ROOT
            ).stdout.splitlines():
                if (ROOT / name).exists():
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy(ROOT / name, folder / name)
        kept = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        try:
            yield folder, kept | {"DESIGNER_HOME": str(folder / "home"), "PYTHONPATH": scratch}
        finally:
            LocalServer(folder / "home").stop()


def cold_demo(commit: str | None) -> float:
    """Time `make demo` with no environment, no package cache, no jars and no compiled code."""
    with copy_of(commit) as (folder, environment):
        caches = {name: str(folder / name) for name in ("DESIGNER_CACHE", "XDG_CACHE_HOME", "MPLCONFIGDIR")}
        return seconds(
            partial(run, ["make", "demo"], cwd=folder, env=environment | caches, stderr=subprocess.PIPE)
        )


def rows(part: str, commit: str) -> Iterator[list[str]]:
    """Time one part."""

    def row(name: str, then: float, now: float) -> list[str]:
        return [name, f"{then:.3g} s", f"{now:.3g} s", f"{then / now:.2f}x"]

    if part == "demo":
        now, then, again = map(cold_demo, (None, commit, None))
        yield row(
            "A cold `make demo`; ours is the mean of a run before and one after", then, (now + again) / 2
        )
        return
    job = [sys.executable, Path(__file__).with_name("jobs.py"), part]
    with copy_of(commit) as old, copy_of(None) as new:
        first, *later = (
            [json.loads(run(job, cwd=folder, env=environment).stdout) for folder, environment in (old, new)]
            for _ in range(1 + ROUNDS)
        )
    for name in first[0]:
        yield row(f"{name}, first round", first[0][name], first[1][name])
        yield row(
            f"{name}, median of {ROUNDS}", *(median(each[tree][name] for each in later) for tree in (0, 1))
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--commit", default="f7bd5c0")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no part {', '.join(unknown)}")
    print_machine()
    found = (each for part in given.parts or PARTS for each in rows(part, given.commit))
    print_table(["Job", given.commit, "This tree", "Times as fast"], found)
