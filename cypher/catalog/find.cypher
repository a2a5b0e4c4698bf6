// For a result, `.*` would read its whole document.
MATCH (entry:CpsEntry {name: $name})
RETURN CASE WHEN entry.kind IN ['network', 'plan']
  THEN entry {.*, .seed, created: toString(entry.created)}
  ELSE entry {.key, .name, .kind, .plans, .files, .traced, created: toString(entry.created)}
END AS entry
