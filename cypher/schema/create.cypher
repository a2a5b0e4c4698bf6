MERGE (schema:CpsSchema {id: 'designer'})
ON CREATE SET schema.version = $version, schema.results = 0
RETURN schema.version AS version
