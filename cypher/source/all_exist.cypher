// Whether all of these element ids still stand for a node or a relationship.
RETURN COUNT { MATCH (node) WHERE elementId(node) IN $nodes } = size($nodes)
  AND COUNT { MATCH ()-[edge]->() WHERE elementId(edge) IN $relationships } = size($relationships) AS exist
