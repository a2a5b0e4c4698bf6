MATCH ()-[link:CPS_LINK {plan: $key}]->()
USING INDEX link:CPS_LINK(plan, position)
WHERE $start <= link.position < $stop
DELETE link
