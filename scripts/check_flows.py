"""Hold our flows against PYPOWER's on MATPOWER files: in the base state, and in the islands after an attack.

python scripts/check_flows.py pglib-opf/*.m
"""

import logging
import sys
from pathlib import Path

import numpy as np

from designer import DesignerError, Network, Plan, read_network
from designer.cascade import model_spec

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from flow_reference import pypower_gap, read_case

MOST_MW = 1e-6


def agrees(path: Path) -> bool:
    """Print what a case has, and how far the flows are apart. One that is refused has no wrong flow."""
    try:
        network = read_network(path)
        model = model_spec("flow", control="none")(Plan(Network(["centre"], []), network, []))
        buses = 1 + np.random.default_rng(0).permutation(len(network))
        states = [next(model.outage(buses[:count]).steps()) for count in (0, len(buses) // 10)]
    except DesignerError as error:
        print(f"{path.name}: {error}", flush=True)
        return True
    if np.isinf(network.quantities.branches["susceptance"]).any():
        print(f"{path.name}: PYPOWER cannot solve a reactance of zero.", flush=True)
        return True
    case = read_case(path)
    branch, gaps = case["branch"], [pypower_gap(case, state) for state in states]
    features = {
        "taps": np.count_nonzero(~np.isin(branch[:, 8], (0, 1))),
        "shifters": np.count_nonzero(branch[:, 9]),
        "negative x": np.count_nonzero(branch[:, 3] < 0),
        "islands after": len(np.unique(states[1].islands[states[1].energised])),
    }
    has = ", ".join(f"{count} {name}" for name, count in features.items())
    print(f"{path.name}: {gaps[0]:.0e} and {gaps[1]:.0e} MW apart; {has}", flush=True)
    return bool(np.max(gaps) <= MOST_MW)


if __name__ == "__main__":
    logging.getLogger("designer").setLevel(logging.ERROR)
    verdicts = [agrees(Path(name)) for name in sys.argv[1:]]
    sys.exit(not all(verdicts))
