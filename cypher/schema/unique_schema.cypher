CREATE CONSTRAINT cps_schema IF NOT EXISTS
FOR (schema:CpsSchema) REQUIRE schema.id IS UNIQUE
