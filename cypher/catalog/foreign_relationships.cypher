// The types of relationships that designer did not make, on an entry or on a node or unit of its network.
MATCH (:CpsEntry {key: $key})-[other:!CPS_CYBER&!CPS_PHYSICAL&!CPS_ABOUT&!CPS_RISK&!CPS_FAILED&!CPS_CUT]-()
RETURN DISTINCT type(other) AS type
UNION
MATCH (node:CpsNode {network: $key})
USING INDEX node:CpsNode(network, position)
WHERE node.position >= 0
MATCH (node)-[other:!CPS_CONNECTS&!CPS_LINK&!CPS_ALONG&!CPS_BRANCH&!CPS_DC_LINE&!CPS_FEEDS&!CPS_FAILED&!CPS_CUT]-()
RETURN DISTINCT type(other) AS type
UNION
MATCH (:CpsUnit {network: $key})-[other:!CPS_FEEDS]-()
RETURN DISTINCT type(other) AS type
