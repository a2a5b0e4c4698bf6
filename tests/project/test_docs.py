"""The manual's examples run, and print what it says."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from examples import germany

from designer import allocate
from designer.allocator import PAPER_STRATEGIES
from designer.cli import app

ROOT = Path(__file__).parents[2]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
PROGRAM = typer.main.get_command(app)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-e"],
        input=script,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def follow(script, cli):
    """Run a script in the current folder, and return what its `designer` commands print.

    Those commands run in this process, which saves each of them the time of its imports.
    """
    printed = []
    for part in re.split(r"^(designer .*)", script.replace("\\\n", ""), flags=re.MULTILINE):
        if part.startswith("designer "):
            printed.append(cli("", *shlex.split(part, comments=True)[1:]).out)
        else:
            shell(part, Path.cwd())
    return "".join(printed)


def assert_parses(example):
    command, words = PROGRAM, shlex.split(example, comments=True)[1:]
    while words and words[0] in getattr(command, "commands", {}):
        command = command.commands[words.pop(0)]
    assert not hasattr(command, "commands"), example
    command.make_context("designer", words)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples(page, cli, query, few_values):
    namespace = {}
    for block in blocks(page, "python"):
        exec(block, namespace)
    assert len(namespace) > 1


def test_the_tutorial(query, cli, tmp_path):
    out = follow("".join(blocks(DOCS / "tutorial.md", "sh")), cli)
    assert [block in out for block in blocks(DOCS / "tutorial.md", "text")] == [True] * 3
    assert len((tmp_path / "next.csv").read_text().splitlines()) == 1 + 15


def test_the_page_on_risk(query, cli, tmp_path):
    page = DOCS / "risk.md"
    out = follow("".join(blocks(page, "sh")), cli)
    assert [block in out for block in blocks(page, "text")] == [True] * 2
    rows = cli("query --json", *blocks(page, "cypher")).json["rows"]
    assert (rows[0]["event"], rows[0]["communication_mwh"]) == ("storm-10", pytest.approx(0.005 * 85_976))

    (tmp_path / "own.csv").write_text(*blocks(page, "csv"))
    (plan,) = cli("compare today --model supply --attack events:own.csv --json").json["plans"]
    assert {event["event"]: event["hours"] for event in plan["events"]} == {"storm": 96, "digger": 12}


def test_the_demo_and_what_follows_it_in_the_manual(store, cli, tmp_path, few_values):
    """The demo takes long, so all that needs it is checked on this one run."""
    making, *using = blocks(README, "sh")
    recipes = shell(making.replace("make ", "make --dry-run "), ROOT)
    assert "designer demo" in recipes
    assert "pytest" in recipes

    store.keep(allocate(*germany(), "random", k=2, seed=1))  # As an earlier demo would have left it.
    before = store.contents()
    out = shell("designer demo", tmp_path)
    assert [block in out for block in blocks(README, "text")] == [True, True]
    assert out.index("unsupported") < out.index("robustness")
    assert (tmp_path / "designer-report.html").exists()

    after, strategies = store.contents(), ["optimized", "nearest", *PAPER_STRATEGIES]
    assert after["networks"] == before["networks"]
    assert before["plans"][0] in after["plans"]
    assert sorted(plan["name"] for plan in after["plans"]) == sorted(strategies)
    ranking = cli("show comparison-2 --json").json
    assert [plan["strategy"] for plan in ranking["plans"]] == strategies
    assert (
        ranking["plans"][0]["lead"]["beyond_noise"],
        ranking["plans"][0]["contingencies"][0]["physical_lost"],
    ) == (True, 0)

    follow(re.sub(r"--seconds \d+", "--seconds 3", "".join(using)), cli)
    found = [cli("query --json", block).json["rows"] for block in blocks(DOCS / "schema.md", "cypher")]
    assert len(found) == 6
    assert all(found[:-1])  # Nothing runs along the demo's lines, so tests/store tries the last.


def test_every_other_command_in_the_manual_parses():
    scripts = "".join(block for page in PAGES for block in blocks(page, "sh")).replace("\\\n", "")
    examples = re.findall(r"^designer .*", scripts, re.MULTILINE)
    assert len(examples) > 20
    for example in examples:
        assert_parses(example)


@pytest.mark.parametrize("name", PROGRAM.commands)
def test_every_command_has_an_example_in_its_help(name, cli):
    assert max(map(len, cli(f"{name} --help").out.splitlines())) <= 80
    examples = re.findall(r"Example: (.*)", PROGRAM.commands[name].help)
    assert examples
    for example in examples:
        assert_parses(example)


def test_links_lead_somewhere():
    targets = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert targets
    assert [target for target in targets if not target.exists()] == []
