// Lock a draft, and bar it from being written to or published. No row: it is gone, perhaps published while
// this waited for the lock; or another command has touched it since it was listed, and so looks after it.
MATCH (draft:CpsDraft {key: $key})
SET draft.changed = datetime()
WITH draft WHERE draft.size IS NOT NULL AND ($touched IS NULL OR $touched = toString(draft.touched))
SET draft.discarded = true, draft.touched = datetime()
RETURN draft.kind AS kind, draft.size AS size
