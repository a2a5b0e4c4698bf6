// The keys of the cyber and the physical network. Of two commands, the first chooses them.
MATCH (result:CpsEntry {key: $key})
WHERE result.networks IS NULL
SET result.networks = $networks, result.written = 0
