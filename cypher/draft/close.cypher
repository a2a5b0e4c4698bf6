MATCH (draft:CpsDraft {key: $key})
DETACH DELETE draft
