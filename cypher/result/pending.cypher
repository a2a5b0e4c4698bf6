// The cascades whose failures are still to be written.
MATCH (result:CpsResult {kind: 'cascade'})
WHERE result.traced IS NULL AND result.name IS NOT NULL
RETURN result.key AS key, result.name AS name
