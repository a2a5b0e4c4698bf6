"""Arguments and options that several commands share. `groups.py` has those that come together."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

OUTPUT = "Output"
SOURCES = (
    "a stored name, a file, a folder, sample:NAME, topohub:GROUP/NAME, er:n=N,degree=D, "
    "scale-free:n=N,exponent=E,min_degree=M; or a graph in Neo4j, as neo4j:label=L,type=T or cypher:QUERY"
)
ATTACKS = (
    "random, worst, degree, adaptive-degree, betweenness, inter-links, disc, disc:lon=X,lat=Y,km=R, "
    "nodes:ID,ID, scenarios:FILE or hazard:FILE; @ and a layer after it, as in degree@both, overrides --layer"
)

Source = Annotated[str, Argument(metavar="SOURCE", help=f"A network: {SOURCES}.")]
Cyber = Annotated[
    str, Argument(metavar="CYBER", help="The communication network: a stored name or a source.")
]
Physical = Annotated[str, Argument(metavar="PHYSICAL", help="The network that it serves, likewise.")]
PlanName = Annotated[str, Argument(metavar="PLAN", help="A stored plan.")]
StoredName = Annotated[str, Argument(metavar="NAME", help="A stored network, plan or result.")]

Replace = Annotated[bool, Option("--replace", help="Replace what has this name already.")]
Force = Annotated[
    bool,
    Option(
        "--force", help="Write even over an input, or over a stored thing's source.", rich_help_panel=OUTPUT
    ),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.", rich_help_panel=OUTPUT)]
Seed = Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same result.")]
K = Annotated[
    float | None, Option("--k", metavar="K", help="The budget: links for each node of the larger network.")
]
_LAYERS = (
    "What fails: the nodes of cyber, physical or both; or cyber-edges, physical-edges, edges, links or any."
)
Layer = Annotated[str, Option(metavar="NAME", help=_LAYERS, rich_help_panel="Failures")]
UsualLayer = Annotated[
    str | None,
    Option(metavar="NAME", help=f"{_LAYERS} [default: cyber; both for flow]", rich_help_panel="Failures"),
]
_ENGINES = "cypher (inside Neo4j) or native (compiled)."
Engine = Annotated[str, Option(metavar="NAME", help=_ENGINES)]
OneEngine = Annotated[
    str | None, Option(metavar="NAME", help=f"{_ENGINES} [default: cypher; native for flow]")
]
OneSize = Annotated[
    float | None,
    Option(
        "--p",
        metavar="P",
        help="Try only the attack that spares this share. [default: all sizes; 0.95 for flow]",
        rich_help_panel="Failures",
    ),
]
Jobs = Annotated[int | None, Option(metavar="N", help="Threads to use; by default one a core.")]
Distribution = Annotated[
    str | None,
    Option(
        metavar="WEIGHTS", help="Weights of inter-degrees in place of Poisson, as in 1:0.25,2:0.5,3:0.25."
    ),
]
Encoding = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The files' encoding, such as cp1250, if it is guessed wrongly.",
        rich_help_panel="Reading",
    ),
]
Candidates = Annotated[
    Path | None, Option(metavar="FILE", help="A table of the links that can be built: cyber,physical,cost.")
]
TrialCount = Annotated[int, Option(metavar="N", help="Orders of attack that each plan meets.")]
Built = Annotated[
    str | None,
    Option(
        metavar="PLAN",
        help="Start the page's build list from this plan. [default: what the best plan kept]",
        rich_help_panel=OUTPUT,
    ),
]
EstimateCoordinates = Annotated[
    bool, Option("--estimate-coordinates", help="Put nodes that have no coordinates among their neighbours.")
]


def words(text: str | None) -> list[str] | None:
    """Split the value of an option that takes a list."""
    return None if text is None else text.split(",")


def file_option(text: str, *flags: str) -> Any:
    """Make an option that names a file to write."""
    return Option(*flags, metavar="FILE", help=text, rich_help_panel=OUTPUT)


Report = Annotated[Path | None, file_option("Write a report as one self-contained .html file.")]
Plot = Annotated[Path | None, file_option("Draw the curves to a .png, .svg or .pdf file.")]
