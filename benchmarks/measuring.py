"""What the benchmarks share: their plans, a stopwatch, a private server and Markdown output."""

import logging
import os
import platform
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from designer import Plan, Store, allocate, read_network
from designer.runtime.threads import thread_count
from designer.store.local import LocalServer

logging.getLogger("designer").setLevel(logging.ERROR)  # ER networks are never quite connected.


def er_plan(size: int) -> Plan:
    """Couple two ER networks of mean degree 4 with two regular links a node."""
    cyber, physical = (read_network(f"er:n={size},degree=4,seed={seed}") for seed in (1, 2))
    return allocate(cyber, physical, "regular", k=2, seed=1)


def german_plan(strategy: str = "regular") -> Plan:
    """Couple the German samples at k = 2."""
    cyber, physical = (read_network(f"sample:germany-{name}") for name in ("backbone", "grid"))
    return allocate(cyber, physical, strategy, k=2, seed=1)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Give the median wall time of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@contextmanager
def private_store() -> Iterator[Store]:
    """Run an empty local server with default settings, which child processes use too."""
    for name in [name for name in os.environ if name.startswith("NEO4J_") or name == "DESIGNER_HEAP"]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as home:
        os.environ["DESIGNER_HOME"] = home
        try:
            with Store() as store:
                yield store
        finally:
            LocalServer(Path(home)).stop()


def print_machine() -> None:
    """Say what the figures were measured on."""
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = names[0].split(": ")[1] if names else platform.processor()
    print(f"{thread_count(None)} cores of {processor}, Python {platform.python_version()}\n")


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print("|", " | ".join(columns), "|")
    print("|" + " --- |" * len(columns))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()
