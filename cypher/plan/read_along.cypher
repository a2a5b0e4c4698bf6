MATCH (router)-[along:CPS_ALONG {plan: $key}]->(other)
RETURN collect([toInteger(along.layer = 'links'), router.position, other.position, along.position]) AS rows
