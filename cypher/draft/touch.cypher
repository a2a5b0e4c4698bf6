MATCH (draft:CpsDraft {key: $key, discarded: false})
SET draft.touched = datetime()
