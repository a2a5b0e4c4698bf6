// Delete up to $limit failures of a discarded result, or of the cascades on a discarded network.
MATCH (result:CpsResult|CpsDraft)
WHERE result.key = $key OR $key IN result.networks
MATCH (result)-[failed:CPS_FAILED|CPS_CUT]->()
WITH failed LIMIT $limit
DELETE failed
RETURN count(*) AS deleted
