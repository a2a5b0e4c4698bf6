// Version 4 adds slacks, DC lines and batteries.
// network/mark_outdated.cypher has marked the networks that lack slacks or DC lines.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
WITH schema WHERE schema.version = 3
SET schema.version = 4
