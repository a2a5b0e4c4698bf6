// Have the failures written again for the cascades that lost them, and that ran on a network with $fingerprint.
// The first SET takes the lock before `traced` is read again.
MATCH (result:CpsResult {kind: 'cascade', traced: false})
WHERE result.document CONTAINS $fingerprint
SET result.written = result.written + 0
WITH result WHERE result.traced = false AND NOT EXISTS { (result)-[:CPS_FAILED|CPS_CUT]->() }
REMOVE result.traced, result.networks, result.written
