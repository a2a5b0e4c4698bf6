MATCH (:CpsEntry {key: $key})<-[:CPS_CYBER|CPS_PHYSICAL]-(plan:CpsPlan)
WHERE plan.name IS NOT NULL
RETURN DISTINCT plan.name AS name ORDER BY name
