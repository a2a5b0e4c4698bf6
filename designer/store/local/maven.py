"""The two clients that can get jars from a Maven repository. Neither is trusted: the caller checks sums."""

import shutil
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from requests import Session

_HTTP_CAUSES = {401: "needs a valid user and password for", 403: "forbids", 429: "is too busy to serve"}
_POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>designer</groupId><artifactId>server</artifactId><version>1</version>
<dependencies><dependency>
<groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>
</dependency></dependencies></project>
"""


class FetchError(Exception):
    """A download failed. The message is the reason that the client gave."""


def new_session() -> "Session":
    """Return an HTTP session that reuses its connections, and asks a busy repository again after a pause."""
    from requests import Session, adapters
    from urllib3 import Retry

    retry = Retry(3, connect=0, read=0, status_forcelist=[429], raise_on_status=False, retry_after_max=30)
    session = Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, adapters.HTTPAdapter(max_retries=retry))
    return session


def download(session: "Session", coordinate: str, folder: Path, mirror: str | None) -> Path:
    """Download the jar `group:artifact:version[:classifier]` into `folder`, and return its path."""
    from jgo.maven import MavenContext

    group, name, version, *classifier = coordinate.split(":")
    context = MavenContext(repo_cache=folder, local_repos=[])
    jar = context.project(group, name).at_version(version).artifact(*classifier)
    repository = (mirror or context.remote_repos["central"]).rstrip("/")
    url = f"{repository}/{jar.component.path_prefix.as_posix()}/{jar.filename}"
    try:
        answer = session.get(url, timeout=15)
        if not answer.ok:
            cause = _HTTP_CAUSES.get(answer.status_code, "does not serve")
            raise FetchError(f"the repository {cause} {coordinate}: HTTP {answer.status_code}")
        (folder / jar.filename).write_bytes(answer.content)
    except ValueError as error:  # Its text may hold the repository's URL, and so a password.
        raise FetchError("the repository's address, or a header of its answer, is not valid") from error
    except OSError as error:
        root_cause: BaseException = error
        while earlier := root_cause.__cause__ or root_cause.__context__:
            root_cause = earlier
        raise FetchError(f"{coordinate}: {root_cause}") from error
    return folder / jar.filename


def copy_with_mvn(coordinate: str, folder: Path, *more: str) -> None:
    """Have Maven put a jar and all that it needs into `folder`."""
    (folder / "pom.xml").write_text(_POM.format(*coordinate.split(":")))
    goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=.", *more]
    command = [shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", *goal]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        lines = (done.stdout + done.stderr).strip().splitlines() or [f"exit {done.returncode}"]
        raise FetchError("mvn: " + next((line for line in lines if "ERROR" in line), lines[0])[:300])
