// Version 4 adds slacks and DC lines. network/mark_outdated.cypher has marked the networks that lack theirs.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
WITH schema WHERE schema.version = 3
SET schema.version = 4
