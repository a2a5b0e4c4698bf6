MATCH (cyber)-[link:CPS_LINK {plan: $key}]->(physical)
USING INDEX link:CPS_LINK(plan, position)
WHERE $start <= link.position < $stop
RETURN collect([cyber.position, physical.position, link.direction]) AS rows
