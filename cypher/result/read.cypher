MATCH (result:CpsEntry {key: $key})
RETURN result.document AS document
