// Create a result, with a relationship to each of its plans that is still stored unchanged.
// Under events, the plan also gets one relationship for each event.
CREATE (result:CpsEntry:CpsResult {
  key: $key, name: $name, kind: $kind, created: datetime(),
  plans: [subject IN $subjects | subject.name], document: $document
})
WITH result
UNWIND $subjects AS subject
MATCH (plan:CpsEntry {name: subject.name, fingerprint: subject.fingerprint})
CREATE (result)-[about:CPS_ABOUT]->(plan)
SET about = subject.metrics
FOREACH (event IN subject.events | CREATE (result)-[risk:CPS_RISK]->(plan) SET risk = event)
