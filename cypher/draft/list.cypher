// Plans come first, because their links hang on the nodes of networks.
// A draft that lacks properties is being deleted at this moment.
MATCH (draft:CpsDraft)
WHERE draft.key IS NOT NULL AND draft.touched IS NOT NULL
RETURN draft.key AS key, draft.user AS user, draft.discarded AS discarded,
  datetime().epochSeconds - draft.touched.epochSeconds AS silent_seconds
ORDER BY draft.kind DESC
