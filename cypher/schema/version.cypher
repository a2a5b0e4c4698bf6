// The version of what is stored. No row means that designer has not used this database yet.
MATCH (schema:CpsSchema)
RETURN schema.version AS version
