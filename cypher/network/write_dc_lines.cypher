UNWIND $rows AS row
MATCH (one:CpsNode {network: $key, position: row[1]})
USING INDEX one:CpsNode(network, position)
MATCH (other:CpsNode {network: $key, position: row[2]})
USING INDEX other:CpsNode(network, position)
CREATE (one)-[:CPS_DC_LINE {position: row[0], sent_mw: row[3], received_mw: row[4]}]->(other)
