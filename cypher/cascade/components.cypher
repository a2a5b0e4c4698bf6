// The connected component of each seed, within the nodes that $among marks by position. $cut is null, or maps
// the position at the start of each failed edge, as text, to a list of the positions at the ends.
//
// This is a linear search only while the planner prunes it (VarLengthExpand(Pruning,BFS)). That needs an
// unbound end node, of which only distinct values are used, and a path that appears in nothing but all().
UNWIND $seeds AS position
MATCH (seed:CpsNode {network: $network, position: position})
USING INDEX seed:CpsNode(network, position)
CALL {
  WITH seed
  MATCH path = (seed)-[:CPS_CONNECTS*0..]-(member)
  WHERE all(node IN nodes(path) WHERE $among[node.position])
    AND all(edge IN relationships(path) WHERE
      $cut IS NULL OR NOT endNode(edge).position IN coalesce($cut[toString(startNode(edge).position)], []))
  WITH DISTINCT member
  RETURN collect(member.position) AS component
}
RETURN collect(component) AS components
