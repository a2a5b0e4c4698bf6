MATCH (entry:CpsEntry {name: $name})
SET entry.files = [file IN coalesce(entry.files, []) WHERE NOT file IN $files] + $files
