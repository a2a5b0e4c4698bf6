// Create a result, with a relationship to each of its plans that is still stored unchanged.
CREATE (result:CpsEntry:CpsResult {
  key: $key, name: $name, kind: $kind, created: datetime(),
  plans: [subject IN $subjects | subject.name], document: $document
})
WITH result
UNWIND $subjects AS subject
MATCH (plan:CpsEntry {name: subject.name, fingerprint: subject.fingerprint})
CREATE (result)-[about:CPS_ABOUT]->(plan)
SET about = subject.metrics
