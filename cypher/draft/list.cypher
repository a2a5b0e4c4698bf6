// The drafts that may be cleared if they have no lease. Plans come first, because their links are attached to the
// nodes of networks. A draft that lacks properties is being deleted at this moment.
MATCH (draft:CpsDraft)
WHERE draft.key IS NOT NULL AND draft.touched IS NOT NULL
  AND (draft.discarded OR draft.local OR datetime().epochSeconds - draft.touched.epochSeconds > $grace)
RETURN draft.key AS key, toString(draft.touched) AS touched
ORDER BY draft.kind DESC
