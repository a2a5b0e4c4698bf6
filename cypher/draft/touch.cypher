// The heartbeat of a command that is working on a draft.
MATCH (draft:CpsDraft {key: $key, discarded: false})
SET draft.touched = datetime()
