MATCH (draft:CpsDraft {key: $key})
DELETE draft
