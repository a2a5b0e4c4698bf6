MATCH (draft:CpsDraft {key: $key})
MATCH (cyber:CpsEntry {key: $needs[0]})
MATCH (physical:CpsEntry {key: $needs[1]})
DELETE draft
CREATE (plan:CpsEntry:CpsPlan {key: $key, name: $name, kind: 'plan', created: datetime()})
SET plan += $properties
CREATE (cyber)<-[:CPS_CYBER]-(plan)-[:CPS_PHYSICAL]->(physical)
