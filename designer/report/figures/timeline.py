"""A cascade's record as arrays to draw: each node's final state, and the counts after each stage."""

import numpy as np

from designer.report.figures.style import FATES, LOADING_STEPS, LOADINGS
from designer.results import CascadeRecord
from designer.results.cascade import failures
from designer.topology import Floats, Ints, Layer, Network


def fates(record: CascadeRecord, layer: Layer, network: Network) -> tuple[Ints, Ints]:
    """Return each node's final state, as an index into `FATES`, and its stage of failure; shapes (nodes,)."""
    fate, stage = np.zeros((2, len(network)), dtype=np.int32)
    for failure in failures(record):
        if failure.layer == layer:
            positions = [network.positions[node] for node in failure.ids]
            fate[positions], stage[positions] = list(FATES).index(failure.cause), failure.stage
    return fate, stage


def bands(loadings: Floats) -> Ints:
    """Return indices into `LOADINGS`, shape (stages + 1, edges); -1 for an edge open from the start."""
    is_open = np.isnan(loadings)
    found = np.where(is_open, -1, np.digitize(loadings.round(6), LOADING_STEPS, right=True))
    found[is_open & ~is_open[1]] = list(LOADINGS).index("tripped")
    return found


def tallies(record: CascadeRecord, layer: Layer) -> Ints:
    """Return how many of a layer's nodes are in each state after each stage, shape (stages + 1, `FATES`)."""
    changes = np.zeros((len(record.timeline or record.stages) + 1, len(FATES)), dtype=np.int64)
    for failure in failures(record):
        if failure.layer == layer:
            changes[failure.stage, list(FATES).index(failure.cause)] = len(failure.ids)
    counts = changes.cumsum(axis=0)
    counts[:, 0] = record.nodes[layer] - counts.sum(axis=1)
    return counts
