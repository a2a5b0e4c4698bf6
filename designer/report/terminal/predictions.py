"""Predictions, and the paper's thresholds beside ours, for a terminal of 80 columns."""

from designer.errors import counted
from designer.report.terminal.layout import Lines, line, table
from designer.report.text import Document

_SHOWN_STAGES = 12
_FORMS = {
    "er": "that of an Erdős-Rényi network",
    "scale-free": "that of a scale-free network",
    "degrees": "that of a random network with the same degrees",
    "measured": "measured on the network itself",
}


def prediction(result: Document) -> Lines:
    """Show the threshold, and whichever of the budget, the cascade and the curve were asked for."""
    if "target" in result:
        yield from _budget(result)
        yield line()
    links = "{cyber:.4g} cyber, {physical:.4g} physical".format(**result["mean_links"])
    yield line(f"{result['strategy']}, k = {result['k']:g} (mean links a node: {links})")
    if (p_c := result["p_c"]) is None:
        yield line("The pair collapses with no attack.", "bold")
    else:
        yield line(
            f"p_c = {p_c:.4f}: the pair survives losing up to {1 - p_c:.1%} of the cyber nodes.", "bold"
        )
    if (limit := result["single_network_limit"]) is None:
        yield line("A layer has no giant component even when whole, so no links can help.")
    else:
        yield line(f"No number of links takes p_c below {limit:.4f}, that of the cyber network alone.")
    if "stages" in result:
        yield line()
        yield from _cascade(result)
    if "curve" in result:
        yield line()
        keys = ("p", "cyber", "physical")
        yield table(
            [f">{key}" for key in keys], ([f"{row[key]:.4f}" for key in keys] for row in result["curve"])
        )
    yield line()
    for layer, form in result["giant"].items():
        yield line(f"The {layer} layer's P(x) is {_FORMS[form]}.", "dim")
    yield line("Theory assumes large layers; `designer compare` simulates the real ones.", "dim")


def reproduction(result: Document) -> Lines:
    """Show each threshold as the paper states it, as the equations give it and as simulation finds it."""
    rows = result["thresholds"]
    yield table(
        ("strategy", ">a = b", ">k", ">paper", "from its", ">theory", ">simulation", ">gap"),
        (
            (
                *(row[key] for key in ("strategy", "degree", "k", "paper", "paper_kind")),
                *(_threshold(row[key]) for key in ("theory", "simulation")),
                _gap(row["simulation"], row["theory"]),
            )
            for row in rows
        ),
    )
    yield line()
    for row in rows:
        if row["introduction"]:
            claim = "{introduction} for {strategy} at a = b = {degree}, k = {k}".format(**row)
            yield line(f"The introduction has {claim}; theory gives {row['theory']:.3f}.")
    yield line()
    trials, pairs = counted(result["trials"], "attack"), counted(result["pairs"], "pair")
    yield line(f"Each simulation is {trials} on {pairs} of networks of {result['nodes']:,} nodes.", "dim")
    yield line("The gap is simulation minus theory.", "dim")


def _budget(result: Document) -> Lines:
    target = result["target"]
    if target["reachable"]:
        whole = "" if target["k"] == target["whole_k"] else f", or {target['whole_k']} if it must be whole"
        yield line(f"The smallest k that reaches p_c = {target['p_c']:g} is {target['k']:g}{whole}.", "bold")
    else:
        yield line(f"No k reaches p_c = {target['p_c']:g}. The largest possible k gives:", "bold")


def _cascade(result: Document) -> Lines:
    shares = ("unsupported", "disconnected", "functioning")
    rows = [
        [stage["stage"], stage["layer"], *(f"{stage[key]:.4f}" for key in shares)]
        for stage in result["stages"]
    ]
    if len(rows) > _SHOWN_STAGES:
        rows[_SHOWN_STAGES - 3 : -2] = [["...", "", "", "", ""]]
    yield table((">stage", "layer", *(f">{key}" for key in shares)), rows)
    yield line()
    if not result["settled"]:
        yield line("So near p_c the stages go on and on; the end is solved for directly.")
    yield line(
        "At p = {p:g}, {cyber:.2%} of cyber and {physical:.2%} of physical nodes survive.".format(**result)
    )


def _threshold(p_c: float | None) -> str:
    return "collapses" if p_c is None else f"{p_c:.4f}"


def _gap(simulation: float | None, theory: float | None) -> str | None:
    return None if simulation is None or theory is None else f"{simulation - theory:+.4f}"
