"""Settings for every test, the examples in docstrings included."""

import gc
import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# No test may reach a database that the user has configured.
for variable in [name for name in os.environ if name.startswith("NEO4J_")]:
    del os.environ[variable]

_JAVA_OPTIONS = [
    "-XX:TieredStopAtLevel=1",  # The tests' servers end before Java's slower compiler would pay off.
    "-XX:+UseSerialGC",  # The other core is busy with other tests.
    "-XX:MetaspaceSize=512m",  # Loading Neo4j's classes would otherwise set off full collections.
    "-XX:+UnlockDiagnosticVMOptions",  # For the next option.
    "-XX:-BytecodeVerificationRemote",  # A server starts sooner if Java does not verify its classes.
]
os.environ["JAVA_TOOL_OPTIONS"] = " ".join([os.environ.get("JAVA_TOOL_OPTIONS", ""), *_JAVA_OPTIONS])

# Each core has a worker already, and the idle threads of the linear algebra library wait by spinning.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# As in the command line: importing and compiling make many objects that are never garbage.
gc.set_threshold(500_000)
