// An edge is stored once, from the earlier node to the later.
UNWIND $rows AS row
MATCH (one:CpsNode {network: $key, position: row[0]})
USING INDEX one:CpsNode(network, position)
MATCH (other:CpsNode {network: $key, position: row[1]})
USING INDEX other:CpsNode(network, position)
CREATE (one)-[:CPS_CONNECTS]->(other)
