// Delete a page of nodes with their units and relationships. If they have more than $limit relationships,
// delete nothing and return no row.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
WITH collect(node) AS nodes, sum(COUNT { (node)--() }) AS relationships
WHERE $limit IS NULL OR relationships <= $limit
FOREACH (node IN nodes |
  FOREACH (unit IN [(node)<-[:CPS_FEEDS]-(each) | each] | DETACH DELETE unit)
  DETACH DELETE node
)
RETURN size(nodes) AS deleted
