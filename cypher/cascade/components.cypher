// For each cascade, the connected component of each of its $seeds, within the nodes that $among marks by position.
// Each of $cuts is null, or maps the start position of each failed edge, as text, to a list of end positions.
//
// This is a linear search only while the planner prunes it (VarLengthExpand(Pruning,BFS)). That needs an
// unbound end node, of which only distinct values are used, and a path that appears in nothing but all().
UNWIND range(0, size($seeds) - 1) AS cascade
WITH cascade, $among[cascade] AS among, $cuts[cascade] AS cut
UNWIND $seeds[cascade] AS position
MATCH (seed:CpsNode {network: $network, position: position})
USING INDEX seed:CpsNode(network, position)
RETURN cascade, collect(COLLECT {
  MATCH path = (seed)-[:CPS_CONNECTS*0..]-(member)
  WHERE all(node IN nodes(path) WHERE among[node.position])
    AND all(edge IN relationships(path) WHERE
      cut IS NULL OR NOT endNode(edge).position IN coalesce(cut[toString(startNode(edge).position)], []))
  WITH DISTINCT member
  RETURN member.position
}) AS components
