UNWIND $rows AS row
MATCH (one:CpsNode {network: $key, position: row[1]})
USING INDEX one:CpsNode(network, position)
MATCH (other:CpsNode {network: $key, position: row[2]})
USING INDEX other:CpsNode(network, position)
CREATE (one)-[:CPS_BRANCH {position: row[0], susceptance: row[3], rating_mw: row[4], shift: row[5]}]->(other)
