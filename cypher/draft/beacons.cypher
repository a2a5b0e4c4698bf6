// The keys of the drafts that a living command is working on.
SHOW TRANSACTIONS YIELD metaData
WHERE metaData.designer_draft IS NOT NULL
RETURN metaData.designer_draft AS key
