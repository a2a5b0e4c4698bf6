MATCH (result:CpsEntry {key: $key})
SET result.traced = coalesce(result.traced, false)
