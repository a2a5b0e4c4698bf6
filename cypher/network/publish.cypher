MATCH (draft:CpsDraft {key: $key})
DELETE draft
CREATE (network:CpsEntry:CpsNetwork {key: $key, name: $name, kind: 'network', created: datetime()})
SET network += $properties
