// Unlike a constraint, an index is built in the background.
CALL db.awaitIndex('cps_link', 600)
