// The connected component of each seed, within the nodes that $among marks by position.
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
  WITH DISTINCT member
  RETURN collect(member.position) AS component
}
RETURN collect(component) AS components
