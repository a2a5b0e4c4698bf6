"""Settings for every test, the examples in docstrings included."""

import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# No test may reach a database that the user has configured.
for variable in [name for name in os.environ if name.startswith("NEO4J_")]:
    del os.environ[variable]

# The tests' servers end before Java's slower compiler would pay off.
os.environ["JAVA_TOOL_OPTIONS"] = f"{os.environ.get('JAVA_TOOL_OPTIONS', '')} -XX:TieredStopAtLevel=1"
