// Before schema 4 and backup 3, a slack got 0 MW, a solved PyPSA dispatch was not read, and a DC line had no
// set point. Mark the network $name, or with null every network, if it shows signs of that.
MATCH (network:CpsNetwork)
WHERE ($name IS NULL OR network.name = $name) AND network.units > 0 AND network.branches > 0
MATCH (node:CpsNode {network: network.key})
WHERE node.position >= 0
WITH network, node, [(unit:CpsUnit)-[:CPS_FEEDS]->(node) | unit] AS units,
  [(node)-[:CPS_CONNECTS]->(other) WHERE NOT (node)-[:CPS_BRANCH]-(other) | other] AS without_branch
WITH network,
  sum(size(without_branch)) > 0 AS has_dc_line,
  sum(size([unit IN units WHERE unit.output_mw = 0 AND unit.most_mw > 0])) > 0 AS has_idle_unit,
  sum(reduce(mw = coalesce(node.load_mw, 0) + coalesce(node.shunt_mw, 0), unit IN units | mw - unit.output_mw))
    AS missing_mw,
  // In these formats a surplus is the losses of a solved case, whose slack has its own output.
  network.source =~ '(?is).*[.](m|mat|raw)([.][a-z0-9]+)?' AS may_have_losses
WHERE has_dc_line OR (has_idle_unit AND (missing_mw > 1e-6 OR (missing_mw < -1e-6 AND NOT may_have_losses)))
SET network.outdated = true
