// The labels and types that are in use, and how much there is to read at most.
CALL db.labels() YIELD label
WITH collect(label) AS labels
RETURN labels, COLLECT { CALL db.relationshipTypes() YIELD relationshipType RETURN relationshipType } AS types,
  COUNT { () } + COUNT { ()-->() } AS size
