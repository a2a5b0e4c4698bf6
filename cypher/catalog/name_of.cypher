MATCH (entry:CpsEntry {key: $key})
RETURN entry.name AS name
