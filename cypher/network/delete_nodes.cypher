MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
DETACH DELETE node
RETURN count(*) AS deleted
