"""What `optimize` gains at k = 2, on random attacks that neither it nor its own check has seen."""

import argparse
from pathlib import Path

from measuring import print_machine, print_table

from designer import allocate, compare, optimize, read_network

PAIRS = [
    ("sample:germany-backbone", "sample:germany-grid", "75", "4"),
    ("topohub:sndlib/nobel-germany", "sample:germany-grid", "100", "3"),
    ("topohub:sndlib/cost266", "topohub:gabriel/200/0", "20", "4"),
    ("er:n=2000,degree=4,seed=1", "er:n=2000,degree=4,seed=2", "4", "4"),
    ("scale-free:n=300,exponent=2.7,min_degree=2,seed=1", "er:n=3000,degree=3,seed=2", "50", "4"),
]
COLUMNS = [
    "Cyber + physical",
    "Nodes",
    "Ports",
    "`regular`",
    "Best strategy",
    "Optimised",
    "Over `regular`",
    "Over the best",
]


def row(cyber: str, physical: str, cyber_ports: str, physical_ports: str, seconds: float) -> list[str]:
    """Optimise one pair, and rank the plan against every strategy that keeps to the ports."""
    networks, ports = (read_network(cyber), read_network(physical)), (int(cyber_ports), int(physical_ports))
    found = optimize(*networks, k=2, cyber_ports=ports[0], physical_ports=ports[1], seconds=seconds).plan
    strategies = ["regular", "random", "unidirectional", "degree", "betweenness"]
    strategies += ["nearest"] * all(network.located.all() for network in networks)
    plans = [found, *(allocate(*networks, strategy, k=2) for strategy in strategies)]
    table = compare(plans, trials=2000, seed=12345).table.set_index("name")
    scores = table["robustness"]
    fitting = scores[(table["most_cyber_links"] <= ports[0]) & (table["most_physical_links"] <= ports[1])]
    ours, best = scores["optimized"], fitting.drop("optimized").idxmax()
    return [
        " + ".join(
            Path(source).stem if Path(source).exists() else network.name
            for source, network in zip((cyber, physical), networks, strict=True)
        ),
        " + ".join(f"{len(network):,}" for network in networks),
        f"{ports[0]}/{ports[1]}",
        f"{scores['regular']:.3f}",
        f"{scores[best]:.3f} `{best}`",
        f"{ours:.3f}",
        *(f"{ours / scores[rival] - 1:+.1%}" for rival in ("regular", best)),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    names = ("CYBER", "PHYSICAL", "CYBER_PORTS", "PHYSICAL_PORTS")
    parser.add_argument(
        "--pair", nargs=4, action="append", metavar=names, help="in place of the built-in pairs"
    )
    arguments = parser.parse_args()
    print_machine()
    print_table(COLUMNS, (row(*pair, arguments.seconds) for pair in arguments.pair or PAIRS))
