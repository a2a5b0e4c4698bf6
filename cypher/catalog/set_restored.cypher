// A restored entry keeps the time at which it was first stored, and a network keeps the mark `outdated`.
MATCH (entry:CpsEntry {name: $name})
SET entry.created = datetime($created), entry.outdated = CASE WHEN $outdated THEN true END
