// The cascades of version 2 are not `traced`, so they then get their failures as a new one does.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
WITH schema WHERE schema.version = 2
SET schema.version = 3
