MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
WITH node ORDER BY node.position
RETURN collect([node.id, node.label, node.longitude, node.latitude]) AS rows
