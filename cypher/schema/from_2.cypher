// The cascades of version 2 lack `traced`, so their failures are written afterwards, as for a new cascade.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
WITH schema WHERE schema.version = 2
SET schema.version = 3
