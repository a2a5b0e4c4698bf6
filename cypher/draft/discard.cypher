// Lock a draft, and bar it from being written to or published.
// No row: it is gone, perhaps published while this waited for the lock.
MATCH (draft:CpsDraft {key: $key})
SET draft.discarded = true
WITH draft WHERE draft.size IS NOT NULL
RETURN draft.kind AS kind, draft.size AS size
