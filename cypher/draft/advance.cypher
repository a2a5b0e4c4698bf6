// Lock a draft and note a batch. No row: the draft was discarded. Not new: the batch is in already.
MATCH (draft:CpsDraft {key: $key})
SET draft.touched = datetime()
WITH draft, NOT $batch IN draft.batches AS is_new
WHERE NOT draft.discarded
SET draft.batches = draft.batches + $batch
RETURN is_new
