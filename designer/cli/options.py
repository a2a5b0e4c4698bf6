"""Arguments and options that several commands share."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from designer import Attack

SOURCES = (
    "a stored name, a file, a folder, sample:NAME, topohub:GROUP/NAME, er:n=N,degree=D or "
    "scale-free:n=N,exponent=E,min_degree=M"
)
ATTACKS = (
    "random, degree, adaptive-degree, betweenness, inter-links, disc, disc:lon=X,lat=Y,km=R or nodes:ID,ID; "
    "@physical or @both after it chooses the layer"
)

Source = Annotated[str, Argument(metavar="SOURCE", help=f"A network: {SOURCES}.")]
Cyber = Annotated[
    str, Argument(metavar="CYBER", help="The communication network: a stored name or a source.")
]
Physical = Annotated[str, Argument(metavar="PHYSICAL", help="The network that it serves, likewise.")]
PlanName = Annotated[str, Argument(metavar="PLAN", help="A stored plan.")]
StoredName = Annotated[str, Argument(metavar="NAME", help="A stored network, plan or result.")]

Name = Annotated[str, Option("--name", metavar="NAME", help="The name to store it under.")]
Replace = Annotated[bool, Option("--replace", help="Replace what has this name already.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same result.")]
K = Annotated[
    float | None, Option("--k", metavar="K", help="The budget: links for each node of the larger network.")
]
Links = Annotated[int | None, Option("--links", metavar="N", help="The budget as a number of links.")]
Engine = Annotated[str, Option(metavar="NAME", help="cypher (inside Neo4j) or native (compiled).")]
Layer = Annotated[str, Option(metavar="NAME", help="The layer that is attacked: cyber, physical or both.")]
Fail = Annotated[list[str] | None, Option(metavar="ID", help="A node that fails. Repeat it for more.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Threads to use; by default one a core.")]
Attacks = Annotated[
    list[str] | None,
    Option("--attack", metavar="ATTACK", help=f"{ATTACKS}. Repeat it for several. [default: random]"),
]
Distribution = Annotated[
    str | None,
    Option(
        metavar="WEIGHTS", help="Weights of inter-degrees in place of Poisson, as in 1:0.25,2:0.5,3:0.25."
    ),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The files' encoding, such as cp1250, if it is guessed wrongly.")
]
Autonomous = Annotated[
    list[str] | None, Option(metavar="ID", help="A node that needs no support. Repeat it for more.")
]
AutonomousCount = Annotated[int, Option(metavar="N", help="Make N more nodes of each layer autonomous.")]
AutonomousBy = Annotated[str, Option(metavar="RULE", help="Which: degree, betweenness or random.")]
AutonomousLayer = Annotated[str, Option(metavar="NAME", help="Where: cyber, physical or both.")]
EstimateCoordinates = Annotated[
    bool, Option("--estimate-coordinates", help="Put nodes that have no coordinates among their neighbours.")
]


def chosen_attacks(attacks: list[str] | None, fail: list[str] | None, layer: str) -> "list[Attack]":
    """Read `--attack`, `--fail` and `--layer` together."""
    from designer import Attack

    named = [Attack("nodes", layer, tuple(fail))] if fail else []
    return [Attack.parse(attack, layer) for attack in attacks or ([] if fail else ["random"])] + named
