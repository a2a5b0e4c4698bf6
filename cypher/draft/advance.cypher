// Lock a draft and count a batch. No row: the draft was discarded. Not new: the batch is in already.
MATCH (draft:CpsDraft {key: $key})
SET draft.touched = datetime()
WITH draft, draft.batch < $batch AS is_new
WHERE NOT draft.discarded
SET draft.batch = $batch
RETURN is_new
