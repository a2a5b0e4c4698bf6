// For each cascade, the nodes of $layer that have a functioning supporter. $functioning has the other layer's
// state, by position. Each of $cuts is null, or maps a position, as text, to the other ends of its failed links.
MATCH (cyber)-[link:CPS_LINK {plan: $plan}]->(physical)
USING INDEX link:CPS_LINK(plan, position)
WHERE link.position >= 0 AND link.direction IN $directions
WITH CASE $layer WHEN 'cyber' THEN [cyber.position, physical.position] ELSE [physical.position, cyber.position] END AS ends
WITH ends[0] AS position, collect(ends[1]) AS supporters
WITH collect([position, supporters]) AS nodes
UNWIND range(0, size($cuts) - 1) AS cascade
WITH nodes, $functioning[cascade] AS functioning, $cuts[cascade] AS cut
RETURN [node IN nodes WHERE any(supporter IN node[1] WHERE functioning[supporter]
  AND (cut IS NULL OR NOT supporter IN coalesce(cut[toString(node[0])], []))) | node[0]] AS positions
