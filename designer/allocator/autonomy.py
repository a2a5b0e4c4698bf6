"""Choosing the nodes that need no support, such as those with a generator or a radio of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.errors import unknown_choice
from designer.errors.limits import check_count, check_seed
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Plan, centrality
from designer.topology.parts import layers_named

RULES = (*centrality.MEASURES, "random")


def with_autonomous(
    plan: Plan,
    nodes: Sequence[str] = (),
    *,
    count: int = 0,
    by: str = "degree",
    layer: str = "both",
    seed: int = 0,
    unlinked: bool = False,
) -> Plan:
    """Return a plan with the same links in which more nodes are autonomous.

    Args:
        plan: The plan to start from.
        nodes: Ids to mark. `cyber:ID` and `physical:ID` settle the layer.
        count: How many more to mark in each chosen layer.
        by: Which those are: the highest by `degree` or `betweenness`, or `random` ones.
        layer: `cyber`, `physical` or `both`.
        seed: For `random`.
        unlinked: Also mark, in each chosen layer, every node that no link supports.
    """
    if by not in RULES:
        raise unknown_choice("rule for autonomous nodes", by, RULES)
    check_seed(seed)
    layers = layers_named(layer)
    chosen = {each: plan.autonomous[each].tolist() for each in LAYERS}
    for node in [nodes] if isinstance(nodes, str) else nodes:
        holder, position = plan.find(node, layers)
        chosen[holder].append(position)
    random = stream(seed, "autonomy")
    for each in layers if count else ():
        network = plan.network(each)
        check_count(f"the number of autonomous {each} nodes", count, 0, len(network) - len(set(chosen[each])))
        order = random.permutation(len(network)) if by == "random" else centrality.ranking(network, by)
        chosen[each] += order[~np.isin(order, chosen[each])][:count].tolist()
    parameters = dict(plan.parameters)
    if count:
        parameters["autonomous"] = {"count": int(count), "by": by, "layer": layer, "seed": int(seed)}
    if unlinked:
        parameters["autonomous_unlinked"] = layer
        for each in layers:
            chosen[each] += plan.unsupported(each).tolist()
    return replace(plan, autonomous=chosen, parameters=parameters)
