"""Run the store's tests on the newest Neo4j that Maven Central serves whole. Needs `mvn`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from jgo.maven import MavenContext

from designer.store.local.maven import FetchError, copy_with_mvn

TESTS = ["tests/store", "tests/promises/test_stored_data.py", "tests/cascade/test_engines.py"]


def fetch_newest(scratch: Path) -> tuple[str, Path]:
    """Give a version and the folder of its jars. One with a missing dependency is passed over."""
    project = MavenContext(repo_cache=scratch, local_repos=[]).project("org.neo4j", "neo4j")
    project.update()
    releases = [each for each in project.metadata.versions if each.replace(".", "").isdecimal()]
    for version in sorted(releases, key=lambda each: list(map(int, each.split("."))), reverse=True)[:3]:
        (folder := scratch / version).mkdir()
        try:
            copy_with_mvn(f"org.neo4j:neo4j:{version}", folder)
        except FetchError as error:
            print(f"Passing over Neo4j {version}: {error}", flush=True)
        else:
            return version, folder
    sys.exit("None of the newest releases could be fetched.")


def main() -> int:
    """Fetch, test, and say which version that was."""
    with tempfile.TemporaryDirectory() as scratch:
        version, folder = fetch_newest(Path(scratch))
        command = [sys.executable, "-m", "pytest", "--numprocesses", "2", "--dist", "loadgroup", *TESTS]
        code = subprocess.run(command, env=os.environ | {"DESIGNER_JARS": str(folder)}).returncode
    print(f"{'Failed' if code else 'Passed'} on Neo4j {version}.")
    return code


if __name__ == "__main__":
    sys.exit(main())
