"""The server's jars, in the user's cache. A jar enters the cache only after its checksum has matched."""

import hashlib
import logging
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import platformdirs
from filelock import FileLock

from designer.errors import DatabaseError
from designer.runtime import progress
from designer.runtime.threads import in_threads
from designer.store.local import maven

NEO4J_VERSION = "5.26.30"
LIST = Path(__file__).with_name("jars.txt")

_Client = Callable[[list["Jar"], Path, Path], None]  # Gets jars, by way of a scratch folder, into the cache.
_log = logging.getLogger(__name__)


class Jar(NamedTuple):
    """One line of jars.txt: a Maven coordinate and the SHA-256 sum of its file."""

    coordinate: str
    checksum: str

    @property
    def file_name(self) -> str:
        """The name that Maven gives the file."""
        return "-".join(self.coordinate.split(":")[1:]) + ".jar"


def sha256(path: Path) -> str:
    """Return the SHA-256 sum of a file, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def library_folder() -> Path:
    """Return the cache folder for the jars. It may not exist yet."""
    cache = os.environ.get("DESIGNER_CACHE") or platformdirs.user_cache_dir("designer", appauthor=False)
    return Path(cache).expanduser().resolve() / f"neo4j-{NEO4J_VERSION}"


def verified_library() -> Path:
    """Check every jar, fetch those that are missing or damaged, and return their folder."""
    library = library_folder()
    if not _missing(library):
        return library
    library.mkdir(parents=True, exist_ok=True)
    with FileLock(library / "fetch.lock"):
        causes = []
        for client in _clients():
            try:
                _fetch_missing(library, client)
                return library
            except maven.FetchError as error:
                causes.append(str(error))
    raise DatabaseError(
        f"cannot fetch Neo4j {NEO4J_VERSION} ({'; '.join(causes)}). The next try resumes from here. Check "
        "the network, set DESIGNER_MAVEN_URL to a mirror, or set NEO4J_URI to a server of your own."
    )


def _clients() -> list[_Client]:
    if os.environ.get("DESIGNER_MAVEN_URL") or not shutil.which("mvn"):
        return [_fetch_directly]
    if (Path.home() / ".m2" / "settings.xml").is_file():  # It may name a mirror or a proxy.
        return [_fetch_with_mvn]
    return [_fetch_directly, _fetch_with_mvn]


def _missing(library: Path) -> list[Jar]:
    jars = [Jar(*line.split()) for line in LIST.read_text().splitlines()]
    return [jar for jar in jars if not _is_intact(library / jar.file_name, jar)]


def _is_intact(path: Path, jar: Jar) -> bool:
    return path.is_file() and sha256(path) == jar.checksum


def _fetch_missing(library: Path, client: _Client) -> None:
    wanted = _missing(library)
    if not wanted:  # Another command fetched them while this one waited for the lock.
        return
    _log.info("Fetching Neo4j Community %s (GPL-3.0), %d jars, into %s.", NEO4J_VERSION, len(wanted), library)
    scratch = library / "partial"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    try:
        client(wanted, scratch, library)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _fetch_directly(jars: list[Jar], scratch: Path, library: Path) -> None:
    def fetch(jar: Jar) -> None:
        path = maven.download(session, jar.coordinate, scratch, os.environ.get("DESIGNER_MAVEN_URL"))
        _verify_and_move(path, jar, library)

    with maven.new_session() as session, progress.task("Fetching Neo4j", len(jars)) as advance:
        for _ in in_threads(fetch, jars, threads=8):
            advance(1)


def _fetch_with_mvn(jars: list[Jar], scratch: Path, library: Path) -> None:
    with progress.task("Fetching Neo4j with mvn"):
        maven.copy_with_mvn(f"org.neo4j:neo4j:{NEO4J_VERSION}", scratch)
    for jar in jars:
        _verify_and_move(scratch / jar.file_name, jar, library)


def _verify_and_move(path: Path, jar: Jar, library: Path) -> None:
    if not _is_intact(path, jar):
        raise maven.FetchError(f"{jar.file_name} did not arrive with the expected SHA-256 sum")
    path.replace(library / jar.file_name)
