// Edges and branches go before their nodes, a limited number at a time, so that a hub cannot swell a transaction.
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE $start <= node.position < $stop
MATCH (node)-[edge:CPS_CONNECTS|CPS_BRANCH]->()
WITH edge LIMIT $limit
DELETE edge
RETURN count(*) AS deleted
