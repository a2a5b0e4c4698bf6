MERGE (draft:CpsDraft {key: $key})
ON CREATE SET draft.kind = $kind, draft.size = $size, draft.local = $local,
  draft.batches = [], draft.discarded = false, draft.touched = datetime()
