MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
MATCH (node)-[:CPS_CONNECTS]->(other)
RETURN collect([node.position, other.position]) AS rows
