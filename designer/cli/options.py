"""Arguments and options that several commands share. `groups.py` has the shared groups of options."""

from pathlib import Path
from typing import Annotated

from designer.cli.grouping import OUTPUT, argument, switch, takes, writes

SOURCES = (
    "a stored name, a file, a folder, sample:NAME, topohub:GROUP/NAME, er:n=N,degree=D, "
    "scale-free:n=N,exponent=E,min_degree=M; or a graph in Neo4j, as neo4j:label=L,type=T or cypher:QUERY"
)
ATTACKS = (
    "random, worst, degree, adaptive-degree, betweenness, inter-links, disc, disc:lon=X,lat=Y,km=R, "
    "nodes:ID,ID, scenarios:FILE, hazard:FILE or events:FILE; @ and a layer after it, as in degree@both, "
    "overrides --layer"
)

Source = Annotated[str, argument("SOURCE", f"A network: {SOURCES}.")]
Cyber = Annotated[str, argument("CYBER", "The communication network: a stored name or a source.")]
Physical = Annotated[str, argument("PHYSICAL", "The network that it serves, likewise.")]
PlanName = Annotated[str, argument("PLAN", "A stored plan.")]
StoredName = Annotated[str, argument("NAME", "A stored network, plan or result.")]

Replace = Annotated[bool, switch("Replace what has this name already.")]
Force = Annotated[bool, switch("Write even over an input, or over a stored thing's source.", topic=OUTPUT)]
Json = Annotated[bool, switch("Print the result as JSON.", "--json", topic=OUTPUT)]
Seed = Annotated[int, takes("N", "The same seed gives the same result.")]
K = Annotated[float | None, takes("K", "The budget: links for each node of the larger network.")]
_LAYERS = (
    "What fails: the nodes of cyber, physical or both; or cyber-edges, physical-edges, edges, links or any."
)
Layer = Annotated[str, takes("NAME", _LAYERS, topic="Failures")]
UsualLayer = Annotated[
    str | None, takes("NAME", f"{_LAYERS} [default: cyber; both for flow]", topic="Failures")
]
_ENGINES = "cypher (inside Neo4j) or native (compiled)."
Engine = Annotated[str, takes("NAME", _ENGINES)]
OneEngine = Annotated[str | None, takes("NAME", f"{_ENGINES} [default: cypher; native for flow]")]
_ONE_SIZE_HELP = "Try only the attack that spares this share. [default: all sizes; 0.95 for flow]"
OneSize = Annotated[float | None, takes("P", _ONE_SIZE_HELP, topic="Failures")]
Jobs = Annotated[int | None, takes("N", "Threads to use; by default one a core.")]
Distribution = Annotated[
    str | None, takes("WEIGHTS", "Weights of inter-degrees in place of Poisson, as in 1:0.25,2:0.5,3:0.25.")
]
_ENCODING_HELP = "The files' encoding, such as cp1250, if it is guessed wrongly."
Encoding = Annotated[str | None, takes("NAME", _ENCODING_HELP, topic="Reading")]
Candidates = Annotated[
    Path | None, takes("FILE", "A table of the links that can be built: cyber,physical,direction,cost.")
]
TrialCount = Annotated[int, takes("N", "Orders of attack that each plan meets.")]
_BUILT_HELP = "Start the page's build list from this plan. [default: what the best plan kept]"
Built = Annotated[str | None, takes("PLAN", _BUILT_HELP, topic=OUTPUT)]
_FEEDERS_HELP = "Lay data links only, and power each router from its N nearest buses, outside the budget."
Feeders = Annotated[int | None, takes("N", _FEEDERS_HELP, topic="Links")]
_ALONG_HELP = "A table of the fibres and links that run along lines, and fail with them: layer,id,along."
Along = Annotated[Path | None, takes("FILE", _ALONG_HELP, topic="Links")]
EstimateCoordinates = Annotated[bool, switch("Put nodes that have no coordinates among their neighbours.")]
Report = Annotated[Path | None, writes("Write a report as one self-contained .html file.")]
Plot = Annotated[Path | None, writes("Draw the curves to a .png, .svg or .pdf file.")]


def words(text: str | None) -> list[str] | None:
    """Return the items of a list that is written with commas, or None if the option is not given."""
    return None if text is None else text.split(",")
