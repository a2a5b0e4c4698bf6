MATCH ()-[along:CPS_ALONG {plan: $key}]->()
WITH along LIMIT $limit
DELETE along
RETURN count(*) AS deleted
