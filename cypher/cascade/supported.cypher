// The nodes of $layer that have a functioning supporter. $functioning is the other layer's state, by position.
// $cut has the failed links, as it has the edges in components.cypher.
MATCH (cyber)-[link:CPS_LINK {plan: $plan}]->(physical)
USING INDEX link:CPS_LINK(plan, position)
WHERE link.position >= 0
  AND ($cut IS NULL OR NOT physical.position IN coalesce($cut[toString(cyber.position)], []))
WITH link,
  CASE $layer WHEN 'cyber' THEN cyber ELSE physical END AS node,
  CASE $layer WHEN 'cyber' THEN physical ELSE cyber END AS supporter
WHERE $functioning[supporter.position] AND link.direction IN $directions
RETURN collect(DISTINCT node.position) AS positions
