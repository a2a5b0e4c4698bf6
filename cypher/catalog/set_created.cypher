// A restored entry keeps the time at which it was first stored.
MATCH (entry:CpsEntry {name: $name})
SET entry.created = datetime($created)
