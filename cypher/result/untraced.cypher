MATCH (result:CpsResult {kind: 'cascade'})
WHERE NOT coalesce(result.traced, false) AND result.name IS NOT NULL
RETURN result.name AS name ORDER BY result.created
