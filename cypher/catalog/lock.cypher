// Lock the catalog of names. Writing to a node locks it until the transaction ends.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
