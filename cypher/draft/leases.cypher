// The keys of the drafts on which a running command holds a lease: an open transaction, tagged with the key.
SHOW TRANSACTIONS YIELD metaData
WHERE metaData.designer_draft IS NOT NULL
RETURN metaData.designer_draft AS key
