UNWIND $rows AS row
MATCH (node:CpsNode {network: $key, position: row[1]})
USING INDEX node:CpsNode(network, position)
CREATE (:CpsUnit {network: $key, position: row[0], output_mw: row[2], least_mw: row[3], most_mw: row[4]})
  -[:CPS_FEEDS]->(node)
