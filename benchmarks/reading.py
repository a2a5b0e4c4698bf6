"""How the time and the memory of reading grow with the size of a file, for every format.

Usage: python benchmarks/reading.py [--edges SMALL LARGE] [FORMAT ...]
"""

import argparse
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

import psutil
from measuring import print_machine, print_table

from designer.sources import read_source
from designer.sources.generators import ErdosRenyi

sys.path.append(str(Path(__file__).parents[1] / "tests" / "sources"))
from writers import WRITERS, each, written

Result = TypeVar("Result")


def write(format: str, edges: int, path: Path) -> int:
    """Write an ER network of mean degree 4, and give its size in bytes."""
    size = edges // 2
    ends = (ErdosRenyi(n=size, degree=4, seed=1).edges() + 1).tolist()
    if format != "folder":
        return path.write_bytes(written(format, size, ends))
    path.mkdir()
    nodes = (path / "buses.csv").write_text("name\n" + each("%d", size))
    return nodes + (path / "lines.csv").write_bytes(written("csv", size, ends))


def read(path: Path, edges: int) -> tuple[float, int]:
    """Give the CPU seconds of one reading, and the bytes by which it raised the peak memory."""
    read_source("sample:germany-backbone")  # Imports what the first reading would.
    memory, start = psutil.Process().memory_info().rss, time.process_time()
    network = read_source(path).network
    seconds = time.process_time() - start
    assert len(network.edges) == edges
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak - memory


def apart(work: Callable[..., Result], *arguments: object) -> Result:
    """Run in a new process, whose peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def row(format: str, sizes: list[int]) -> list[str]:
    """Measure a format at each size, and compare the last with the first."""
    cells, costs = [format], []
    for edges in sizes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "network"
            file_size = apart(write, format, edges, path)
            costs.append(cost := apart(read, path, edges))
        cells.append(f"{cost[0]:.2f} s, {cost[1] / 1e6:,.0f} MB")
    ratios = (f"{large / small:.1f}" for small, large in zip(costs[0], costs[-1], strict=True))
    return [*cells, *ratios, f"{file_size / 1e6:,.0f} MB"]


def main() -> None:
    """Print a row for each format."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", default=[*WRITERS, "folder"])
    parser.add_argument("--edges", nargs=2, type=int, default=[100_000, 1_000_000])
    options = parser.parse_args()
    print_machine()
    sizes = [f"{edges:,} edges" for edges in options.edges]
    columns = ["Format", *sizes, "Time ratio", "Memory ratio", "Larger file"]
    print_table(columns, (row(format, options.edges) for format in options.formats))


if __name__ == "__main__":
    main()
