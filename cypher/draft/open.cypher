MERGE (draft:CpsDraft {key: $key})
ON CREATE SET draft.kind = $kind, draft.size = $size, draft.user = $user,
  draft.batch = 0, draft.discarded = false, draft.touched = datetime()
