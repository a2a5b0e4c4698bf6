// Labels and types are compared as text, so none is ever a part of a query.
MATCH (node)
WHERE any(label IN labels(node) WHERE label IN $labels)
  OR ($labels = [] AND EXISTS { (node)-[edge]-() WHERE type(edge) IN $types })
RETURN elementId(node), properties(node)
