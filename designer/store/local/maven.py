"""The two clients that can get jars from a Maven repository. Neither is trusted: the caller checks sums."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>designer</groupId><artifactId>server</artifactId><version>1</version>
<dependencies><dependency>
<groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>
</dependency></dependencies></project>
"""


class FetchError(Exception):
    """A download failed. The message is the reason that the client gave."""


@contextmanager
def reused_connections() -> Iterator[None]:
    """Make jgo reuse its connections. Otherwise it sets up TLS twice per jar, which is very slow."""
    from jgo.util import http

    library = vars(http)["requests"]
    with library.Session() as session:
        vars(http)["requests"] = session  # It has the same `request`.
        try:
            yield
        finally:
            vars(http)["requests"] = library


def download(coordinate: str, folder: Path, repository: str | None) -> Path:
    """Download the jar `group:artifact:version[:classifier]` into `folder`, and return its path."""
    from jgo.maven import MavenContext

    group, name, version, *classifier = coordinate.split(":")
    mirror = {"mirror": repository.rstrip("/")} if repository else None
    context = MavenContext(repo_cache=folder, local_repos=[], remote_repos=mirror, timeout=15)
    artifact = context.project(group, name).at_version(version).artifact(*classifier)
    try:
        return artifact.resolve()
    except RuntimeError as error:  # Its text holds the repository's URL, which may hold a password.
        raise FetchError(f"the repository does not serve {coordinate}") from error
    except OSError as error:
        root_cause: BaseException = error
        while earlier := root_cause.__cause__ or root_cause.__context__:
            root_cause = earlier
        raise FetchError(f"{coordinate}: {root_cause}") from error


def copy_with_mvn(coordinate: str, folder: Path, *more: str) -> None:
    """Have Maven put a jar and all that it needs into `folder`."""
    (folder / "pom.xml").write_text(_POM.format(*coordinate.split(":")))
    goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=.", *more]
    command = [shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", *goal]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        lines = (done.stdout + done.stderr).strip().splitlines() or [f"exit {done.returncode}"]
        raise FetchError("mvn: " + next((line for line in lines if "ERROR" in line), lines[0])[:300])
