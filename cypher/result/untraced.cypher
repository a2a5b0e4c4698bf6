MATCH (result:CpsResult {kind: 'cascade'})
WHERE NOT coalesce(result.traced, false)
RETURN result.name AS name ORDER BY result.created
