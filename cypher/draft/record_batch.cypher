// Lock a draft and record a batch. Returns no row if the draft is discarded, and false if the batch is not new.
MATCH (draft:CpsDraft {key: $key})
SET draft.touched = datetime()
WITH draft, NOT $batch IN draft.batches AS is_new
WHERE NOT draft.discarded
SET draft.batches = draft.batches + $batch
RETURN is_new
