// A page of nodes with their units, and the branches that start at them.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
WITH node ORDER BY node.position
RETURN collect([node.load_mw, node.generation_mw, node.shunt_mw, node.centre]) AS amounts,
  collect([(unit:CpsUnit)-[:CPS_FEEDS]->(node) |
    [unit.position, node.position, unit.output_mw, unit.least_mw, unit.most_mw]]) AS units,
  collect([(node)-[branch:CPS_BRANCH]->(other) |
    [branch.position, node.position, other.position, branch.susceptance, branch.rating_mw, branch.shift]]) AS branches
