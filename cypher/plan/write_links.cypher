// A link always points from its cyber node to its physical node; `direction` says who supports whom.
UNWIND $rows AS row
MATCH (cyber:CpsNode {network: $networks[0], position: row[1]})
USING INDEX cyber:CpsNode(network, position)
MATCH (physical:CpsNode {network: $networks[1], position: row[2]})
USING INDEX physical:CpsNode(network, position)
CREATE (cyber)-[:CPS_LINK {plan: $key, position: row[0], direction: row[3]}]->(physical)
