// Record that a cascade's failures cannot be written, so that no later command tries again.
MATCH (result:CpsEntry {key: $key})
SET result.traced = coalesce(result.traced, false)
