// Delete up to $limit edges, branches and DC lines that start at a page of nodes. Earlier pages are already deleted.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
MATCH (node)-[edge:CPS_CONNECTS|CPS_BRANCH|CPS_DC_LINE]->()
WITH edge LIMIT $limit
DELETE edge
RETURN count(*) AS deleted
