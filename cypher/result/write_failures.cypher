// Write one batch of failures, unless it is already stored. The first SET takes the lock before the count is read.
// A row has the index of a layer, a position and the properties. For an edge or a link, `to` is its other end.
MATCH (result:CpsEntry {key: $key})
SET result.written = result.written + 0
WITH result WHERE result.traced IS NULL AND result.written = $start
SET result.written = $start + size($rows), result.traced = CASE WHEN $is_last THEN true END
WITH result, result.networks AS networks
UNWIND $rows AS row
MATCH (node:CpsNode {network: networks[row[0]], position: row[1]})
USING INDEX node:CpsNode(network, position)
FOREACH (why IN [each IN [row[2]] WHERE each.to IS NULL] | CREATE (result)-[failed:CPS_FAILED]->(node) SET failed = why)
FOREACH (why IN [each IN [row[2]] WHERE each.to IS NOT NULL] | CREATE (result)-[cut:CPS_CUT]->(node) SET cut = why)
