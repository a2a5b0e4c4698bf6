// Record the keys of a cascade's cyber and physical network. If two commands do this, the first one wins.
MATCH (result:CpsEntry {key: $key})
WHERE result.networks IS NULL
SET result.networks = $networks, result.written = 0
