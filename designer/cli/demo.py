"""The command `demo`."""

from __future__ import annotations

import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from rich.console import RenderableType

import designer
from designer.cli import files, output
from designer.cli.grouping import writes
from designer.cli.options import Force, Json
from designer.jobs.workspace import Workspace
from designer.report import terminal
from designer.report.tables import worst_loss_columns
from designer.report.terminal.layout import laid_out, line
from designer.runtime import progress

_K, _P, _SEED = 2, 0.8, 1
_CYBER_PORTS, _PHYSICAL_PORTS, _TOTAL_KM, _STEPS = 75, 2, 70_000, 24
_CENTRES = ("Berlin", "Hannover", "Koeln", "Stuttgart")
# The threats of `--attack all`. To be quick, the search for `worst` is short, and only judges the plans.
_THREATS = ("random", "random@physical", "disc@both", "degree", "worst:steps=32")
_TRIALS = 100


def demo(
    report: Annotated[Path, writes("The .html file for the report.")] = Path("designer-report.html"),
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Run the whole job on a German grid and backbone.

    Example: designer demo
    """
    from designer.allocator import PAPER_STRATEGIES
    from designer.jobs.cascade import CascadeJob
    from designer.jobs.compare import CompareJob
    from designer.jobs.inputs import Threats
    from designer.report.study import Study

    def step(title: str, body: Iterable[RenderableType]) -> None:
        if not as_json:
            output.show([line(title, "bold"), line(), *body, line()])

    with _compiling() as wait_for_compiler, Workspace() as workspace:
        outputs = files.OutputFiles(*files.drawings(report), force=force)
        store = workspace.store
        networks = [store.keep(network) for network in _samples()]
        rows = [(network.name, len(network), len(network.edges)) for network in networks]
        step("1. Two networks, loaded into Neo4j", [terminal.table(("network", ">nodes", ">edges"), rows)])

        backbone, grid = networks
        strategies = (*PAPER_STRATEGIES, "nearest")
        plans = [store.keep(designer.allocate(backbone, grid, s, k=_K, seed=_SEED)) for s in strategies]
        costs = [(plan.name, len(plan.links)) for plan in plans]
        table = terminal.table(("plan", ">links"), costs)
        step(f"2. Four plans at k = {_K}, written into the graph", [table])

        record = CascadeJob(plans[0], Threats(p=_P), seed=_SEED).run(workspace).record
        title = f"3. One cascade in Cypher: {plans[0].name} loses {1 - _P:.0%} of the backbone"
        step(title, terminal.cascade(record))

        wait_for_compiler()
        built = plans[-1]
        found = _optimized(networks, _STEPS)
        plans.append(store.keep(found.plan))
        title = f"4. A secure plan within {_TOTAL_KM:,} km, under supply with {len(_CENTRES)} control centres"
        step(title, [laid_out(worst_loss_columns([found, *found.against], "cyber"))])
        wait_for_compiler()
        ranking, plans = CompareJob(plans, Threats(_THREATS), trials=_TRIALS, seed=_SEED).run(workspace)
        step("5. The ranking under giant and five threats", terminal.comparison(ranking))
    outputs.write(Study(ranking, plans, built))
    both = shlex.join([plans[-1].name, built.name])
    hints = [
        f"The report is {report.resolve()}",
        f"`designer compare {both} --attack all` gives worst its full search.",
        "`designer query` asks the graph, for instance who fell in that cascade: see its --help.",
        "Next: `designer list`, or `designer load FILE --name NAME`.",
    ]
    output.result(ranking.to_dict(), as_json, map(line, hints))


def warm_up() -> None:
    """Run a little of each search, which leaves its compiled code in the cache. Print a line halfway."""
    plan = _optimized(_samples(), steps=1).plan
    print(flush=True)
    designer.compare([plan], attacks="worst:steps=1", trials=1)
    designer.critical(plan)


@contextmanager
def _compiling() -> Iterator[Callable[[], None]]:
    """Compile in another process while this one fetches and starts the server. A failure there is ignored.

    Yield a function whose first call waits until the optimiser is compiled, and its second until all is.
    """
    command = [sys.executable, "-P", "-c", f"from {__name__} import warm_up; warm_up()"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:

        def wait_for_compiler() -> None:
            with progress.task("Compiling"):
                next(iter(process.stdout or ()), None)

        try:
            yield wait_for_compiler
        finally:
            process.kill()


def _samples() -> list[designer.Network]:
    return [designer.read_network(f"sample:germany-{name}") for name in ("backbone", "grid")]


def _optimized(networks: list[designer.Network], steps: int) -> designer.Optimization:
    backbone, grid = networks
    found = designer.optimize(
        backbone,
        grid,
        k=_K,
        cyber_ports=_CYBER_PORTS,
        physical_ports=_PHYSICAL_PORTS,
        total_km=_TOTAL_KM,
        attacks=_THREATS[:-1],
        secure=2,
        model="supply",
        centres=_CENTRES,
        steps=steps,
        seed=_SEED,
    )
    if found.interrupted:
        raise KeyboardInterrupt
    return found
