// One relationship for each line that a fibre or a link runs along. It joins the ends of that fibre or link.
UNWIND $rows AS row
MATCH (router:CpsNode {network: $networks[0], position: row[1]})
USING INDEX router:CpsNode(network, position)
MATCH (other:CpsNode {network: $networks[row[0]], position: row[2]})
USING INDEX other:CpsNode(network, position)
CREATE (router)-[:CPS_ALONG {plan: $key, layer: ['cyber-edges', 'links'][row[0]], position: row[3], line: row[4]}]->(other)
