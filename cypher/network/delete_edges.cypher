// Delete up to $limit edges and branches that start at a page of nodes. Earlier pages are already deleted.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
MATCH (node)-[edge:CPS_CONNECTS|CPS_BRANCH]->()
WITH edge LIMIT $limit
DELETE edge
RETURN count(*) AS deleted
