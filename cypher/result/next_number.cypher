MATCH (schema:CpsSchema {id: 'designer'})
SET schema.results = schema.results + 1
RETURN schema.results AS number
