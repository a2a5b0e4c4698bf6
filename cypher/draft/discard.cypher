// Lock a draft, and mark it so that it cannot be written to or published. Returns no row if the draft is gone
// (perhaps published while this waited for the lock), or if another command has touched it since it was listed.
MATCH (draft:CpsDraft {key: $key})
SET draft.changed = datetime()
WITH draft WHERE draft.size IS NOT NULL AND ($touched IS NULL OR $touched = toString(draft.touched))
SET draft.discarded = true, draft.touched = datetime()
RETURN draft.kind AS kind, draft.size AS size
