// Version 1 had only the model `giant`, so its results did not name a model. Its networks need no change.
// The first write takes the lock, and only then is the version read: of two commands, one does the work.
MATCH (schema:CpsSchema {id: 'designer'})
SET schema.changed = datetime()
WITH schema WHERE schema.version = 1
SET schema.version = 2
WITH schema
MATCH (:CpsResult)-[about:CPS_ABOUT]->()
SET about.model = 'giant'
