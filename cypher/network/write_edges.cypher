// An edge is stored once, from the earlier node to the later. $rows has the two ends of each in turn.
UNWIND range(0, size($rows) - 1, 2) AS at
MATCH (one) WHERE elementId(one) = $rows[at]
MATCH (other) WHERE elementId(other) = $rows[at + 1]
CREATE (one)-[:CPS_CONNECTS]->(other)
