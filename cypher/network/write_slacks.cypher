UNWIND $rows AS row
MATCH (node:CpsNode {network: $key, position: row[1]})
USING INDEX node:CpsNode(network, position)
SET node.slack_angle = row[2]
