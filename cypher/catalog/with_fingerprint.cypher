MATCH (entry:CpsEntry {fingerprint: $fingerprint})
WITH entry ORDER BY entry.created
RETURN entry {.*, .seed, created: toString(entry.created)} AS entry
