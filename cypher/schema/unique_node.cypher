CREATE CONSTRAINT cps_node IF NOT EXISTS
FOR (node:CpsNode) REQUIRE (node.network, node.position) IS UNIQUE
