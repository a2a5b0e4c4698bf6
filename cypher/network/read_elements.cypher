MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
WITH node ORDER BY node.position
RETURN collect(elementId(node)) AS ids
