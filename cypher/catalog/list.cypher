MATCH (entry:CpsEntry)
WITH entry ORDER BY entry.created, entry.name
RETURN entry {.*, .seed, created: toString(entry.created), document: null} AS entry
