// With no $types, the relationships of any type between the chosen nodes. With $types, the relationships of
// those types, including any with only one end among the chosen nodes, so that these can be reported.
MATCH (one)-[edge]->(other)
WHERE $types = [] OR type(edge) IN $types
WITH one, edge, other, size([end IN [one, other] WHERE any(label IN labels(end) WHERE label IN $labels)]) AS chosen
WHERE $labels = [] OR chosen = 2 OR (chosen = 1 AND $types <> [])
RETURN elementId(edge), type(edge), elementId(one), elementId(other)
