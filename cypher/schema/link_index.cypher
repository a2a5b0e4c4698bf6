CREATE INDEX cps_link IF NOT EXISTS
FOR ()-[link:CPS_LINK]-() ON (link.plan, link.position)
