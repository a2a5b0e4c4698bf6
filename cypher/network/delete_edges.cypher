// Some of the edges and branches that start at a page of nodes. Those that end there have gone before.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
MATCH (node)-[edge:CPS_CONNECTS|CPS_BRANCH]->()
WITH edge LIMIT $limit
DELETE edge
RETURN count(*) AS deleted
