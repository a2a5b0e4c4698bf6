MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
FOREACH (unit IN [(each:CpsUnit)-[:CPS_FEEDS]->(node) | each] | DETACH DELETE unit)
DETACH DELETE node
RETURN count(*) AS deleted
