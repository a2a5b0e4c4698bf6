// A page of nodes with their units, and the branches and DC lines that start at them.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
WITH node ORDER BY node.position
RETURN collect([node.load_mw, node.generation_mw, node.shunt_mw, node.battery_hours, node.centre]) AS amounts,
  collect([(unit:CpsUnit)-[:CPS_FEEDS]->(node) |
    [unit.position, node.position, unit.output_mw, unit.least_mw, unit.most_mw]]) AS units,
  collect([(node)-[branch:CPS_BRANCH]->(other) |
    [branch.position, node.position, other.position, branch.susceptance, branch.rating_mw, branch.shift]]) AS branches,
  collect([angle IN [node.slack_angle] WHERE angle IS NOT NULL | [node.position, node.position, angle]]) AS slacks,
  collect([(node)-[line:CPS_DC_LINE]->(other) |
    [line.position, node.position, other.position, line.sent_mw, line.received_mw]]) AS dc_lines
