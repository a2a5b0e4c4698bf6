"""The jobs that history.py times. They use only public names, so that any release can run them."""

import json
import logging
import sys
import time
from collections.abc import Callable

from designer import Store, allocate, compare, read_network


def timed(work: Callable[[], object]) -> float:
    """Give the seconds that one run takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def storage() -> dict[str, float]:
    """Store and delete 250,000 nodes with 500,000 edges."""
    network = read_network("er:n=250000,degree=4,seed=1", name="large")
    with Store() as store:
        return {"Store": timed(lambda: store.save(network)), "Delete": timed(lambda: store.delete("large"))}


def cypher() -> dict[str, float]:
    """Run curves of the German pair inside Neo4j."""
    networks = (read_network(f"sample:germany-{name}") for name in ("backbone", "grid"))
    with Store() as store:
        plan = store.keep(allocate(*networks, "regular", k=2, seed=1))
        compare([plan], trials=1)
        return {"A Cypher curve": timed(lambda: compare([plan], trials=6, engine="cypher", store=store)) / 6}


def native() -> dict[str, float]:
    """Run curves on two layers of 100,000 nodes."""
    networks = (read_network(f"er:n=100000,degree=4,seed={seed}") for seed in (1, 2))
    plan = allocate(*networks, "regular", k=2, seed=1)
    compare([plan], trials=1)
    return {"A native curve": timed(lambda: compare([plan], trials=100)) / 100}


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print(json.dumps(globals()[sys.argv[1]]()))
