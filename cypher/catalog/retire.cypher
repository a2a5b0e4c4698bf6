// Turn an entry into a discarded draft: its name is free at once, and its content is cleared later.
MATCH (entry:CpsEntry {key: $key})
CREATE (:CpsDraft {
  key: entry.key, kind: entry.kind, size: coalesce(entry.nodes, entry.relationships, 0),
  discarded: true, touched: datetime()
})
DETACH DELETE entry
