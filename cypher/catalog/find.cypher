MATCH (entry:CpsEntry {name: $name})
RETURN entry {.*, .seed, created: toString(entry.created), document: null} AS entry
