"""The record of what produced a result, which is enough to produce it again."""

import platform
from collections.abc import Sequence
from typing import Any

import numba
import numpy as np
import scipy

from designer import __version__
from designer.model import LAYERS, Network, Plan


def provenance(plans: Sequence[Plan], options: dict[str, Any]) -> dict[str, Any]:
    """Give the versions, the options and the origin and fingerprint of every input, as JSON values."""
    return {
        "versions": {
            "designer": __version__,
            "python": platform.python_version(),
            **{module.__name__: module.__version__ for module in (np, scipy, numba)},
        },
        "options": options,
        "plans": [
            {
                "name": plan.name,
                "fingerprint": plan.fingerprint,
                "strategy": plan.strategy,
                "parameters": dict(plan.parameters),
                "seed": plan.seed,
                **{layer: _origin(plan.network(layer)) for layer in LAYERS},
            }
            for plan in plans
        ],
    }


def _origin(network: Network) -> dict[str, Any]:
    return {
        "name": network.name,
        "source": network.source,
        "fingerprint": network.fingerprint,
        "nodes": len(network),
        "edges": len(network.edges),
    }
