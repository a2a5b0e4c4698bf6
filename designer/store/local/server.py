"""Starting, finding and stopping the local server.

There is no pid file and no port file to go stale. The server is the process whose command line names this
data folder; it asks the system for a free port, and we read the port from its listening socket.
"""

import logging
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs
import psutil
from filelock import FileLock

from designer.errors import DatabaseError
from designer.runtime import progress
from designer.store.address import Address
from designer.store.local import jars, java, processes

LOG = "console.log"

_START_SECONDS = 300  # Recovery after a crash in a large write can take minutes.
_STOP_SECONDS = 120
_MIN_FREE_BYTES = 50_000_000

_SECURITY_SETTINGS = """\
server.bolt.listen_address=127.0.0.1:0
server.http.enabled=false
server.https.enabled=false
dbms.security.auth_enabled=true
dbms.security.allow_csv_import_from_file_urls=false
internal.dbms.cypher_ip_blocklist=0.0.0.0/0,::/0
"""
_SETTINGS = f"""\
# Written by designer before every start. Neo4j does not start if it does not know one of these settings.
server.config.strict_validation.enabled=true
{_SECURITY_SETTINGS}dbms.usage_report.enabled=false
client.allow_telemetry=false
server.memory.pagecache.size=1g
db.tx_log.preallocate=false
db.tx_log.rotation.size=64m
db.tx_log.rotation.retention_policy=2 files
"""
# For the releases after Neo4j 5, of which the latest broadcast on the network unless told not to.
_LATER_SETTINGS = (
    "db.query.default_language=CYPHER_25",
    "server.fleet_discovery.enabled=false",
    "dbms.fleet_manager.enabled=false",
)

_log = logging.getLogger(__name__)


class LocalServer:
    """The server whose data is under `home`: by default `DESIGNER_HOME`, or else the user's data folder."""

    def __init__(self, home: Path | None = None) -> None:
        chosen = home or os.environ.get("DESIGNER_HOME") or platformdirs.user_data_dir("designer", False)
        self.folder = Path(chosen).expanduser().resolve() / "neo4j"
        self.password_file = self.folder / "password"
        self.log_file = self.folder / LOG
        self._settings_file = self.folder / "conf" / "neo4j.conf"

    @property
    def has_data(self) -> bool:
        """Whether the server has ever run."""
        return (self.folder / "data" / "databases" / "neo4j").is_dir()

    def process(self) -> psutil.Process | None:
        """Return the server's process, or None if it is not running."""
        arguments = {"--console-mode", f"--home-dir={self.folder}"}
        for pid in psutil.pids():
            with suppress(psutil.Error):
                if arguments <= set((process := psutil.Process(pid)).cmdline()):
                    return process
        return None

    def uri(self) -> str | None:
        """Return the URI at which the server listens, or None if it does not listen."""
        process = self.process()
        return processes.listening_at(process) if process else None

    def start(self) -> Address:
        """Return the server's address. Fetch and start the server first if necessary."""
        with self._folder_errors():
            if (uri := self.uri()) is None:
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                with FileLock(self.folder / "start.lock"):
                    earlier = self.process()  # Started by another command, or shutting down.
                    uri = (self._wait_for(earlier) if earlier else None) or self._launch()
            return Address(uri, "neo4j", self._password(), "neo4j", local_folder=self.folder)

    def check_settings(self) -> None:
        """Refuse a server that an earlier release started, which would let a query read files and URLs."""
        with self._folder_errors():
            if not _values(_SECURITY_SETTINGS).items() <= _values(self._settings_file.read_text()).items():
                raise DatabaseError(
                    "the local Neo4j was started by an earlier designer, and would let a query read files "
                    "and URLs. Run `designer db stop`, and try again."
                )

    def stop(self) -> bool:
        """Stop the server cleanly. Return whether it was running."""
        if (process := self.process()) is None:
            return False
        with progress.task("Stopping Neo4j"), suppress(psutil.NoSuchProcess):
            processes.ask_to_end(process)
            deadline = time.monotonic() + _STOP_SECONDS
            while processes.is_alive(process):
                if time.monotonic() > deadline:
                    raise DatabaseError(f"Neo4j (pid {process.pid}) has not stopped. See {self.log_file}.")
                time.sleep(0.05)
        return True

    def _launch(self, later: Sequence[str] = _LATER_SETTINGS) -> str:
        free = shutil.disk_usage(self.folder).free
        if free < _MIN_FREE_BYTES:
            raise DatabaseError(
                f"the disk that holds {self.folder} is full ({free / 1e6:.0f} MB free). Make room, or set "
                "DESIGNER_HOME to a folder on another disk."
            )
        library = Path(os.environ.get("DESIGNER_JARS") or jars.verified_library()).resolve()
        later = () if java.is_neo4j_5(library) else later
        self._settings_file.parent.mkdir(exist_ok=True)
        self._settings_file.write_text(_SETTINGS + "\n".join(later))
        try:
            return self._run_server(library)
        except DatabaseError as error:
            if not (unknown := [line for line in later if line.partition("=")[0] in str(error)]):
                raise
        _log.warning("This Neo4j does not know %s, so it starts without that setting.", ", ".join(unknown))
        return self._launch([line for line in later if line not in unknown])

    def _run_server(self, library: Path) -> str:
        start = java.command(library)
        if self.log_file.exists():  # It may tell why the server went down.
            self.log_file.replace(self.log_file.with_suffix(".previous.log"))
        if not (self.folder / "data" / "databases" / "system").is_dir():
            self._set_first_password(start)
        folders = [f"--home-dir={self.folder}", f"--config-dir={self.folder / 'conf'}"]
        child = self._spawn([*start, java.server_class(library), *folders, "--console-mode"])
        if (uri := self._wait_for(child)) is None:
            raise self._failure("did not start")
        _log.info("Started Neo4j at %s. It stays up for later commands; `designer db stop` stops it.", uri)
        return uri

    def _spawn(self, command: list[str]) -> psutil.Popen:
        with self.log_file.open("wb") as log:
            return processes.start_detached(command, self.folder, java.environment(self.folder), log)

    def _set_first_password(self, start: list[str]) -> None:
        """Set a random password. It is passed in an argument file, so that no process list shows it."""
        password = secrets.token_hex(24)
        arguments = self.folder / "arguments"
        _write_private(self.password_file, password)
        _write_private(arguments, f"{java.ADMIN_CLASS} dbms set-initial-password {password}")
        try:
            with progress.task("Preparing Neo4j"):
                if self._spawn([*start, f"@{arguments.name}"]).wait():
                    raise self._failure("could not be given its password")
        finally:
            arguments.unlink()

    def _password(self) -> str:
        if not self.password_file.exists():
            raise DatabaseError(f"{self.password_file} is gone. {Address.reset_advice(self.folder)}")
        return self.password_file.read_text(errors="replace").strip()

    def _wait_for(self, process: psutil.Process) -> str | None:
        """Wait until a process listens, and return its URI. Return None if it ends first."""
        deadline = time.monotonic() + _START_SECONDS
        with progress.task("Starting Neo4j"):
            while processes.is_alive(process):
                if uri := processes.listening_at(process):
                    return uri
                if time.monotonic() > deadline:
                    raise self._failure(f"is still not ready after {_START_SECONDS} s")
                time.sleep(0.1)
        return None

    def _failure(self, what: str) -> DatabaseError:
        lines = self.log_file.read_text(errors="replace").strip().splitlines()
        lines = [line for line in lines if not line.startswith("Picked up")] or ["it printed nothing"]
        causes = [line for line in lines if line.startswith("Caused by") or " ERROR " in line]
        cause = causes[-1] if causes else lines[0]
        return DatabaseError(f"the local Neo4j {what}: {cause[:300]} (from {self.log_file}).")

    @contextmanager
    def _folder_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DatabaseError(
                f"cannot use {error.filename or self.folder}: {error.strerror or error}. DESIGNER_HOME (the "
                "data) and DESIGNER_CACHE (the server's jars) must be folders that you can write to."
            ) from error


def _values(settings: str) -> dict[str, str]:
    """Return the value of each setting in the text of a neo4j.conf."""
    lines = (line.partition("=") for line in settings.splitlines() if not line.lstrip().startswith("#"))
    return {name.strip(): value.strip() for name, _, value in lines}


def _write_private(path: Path, text: str) -> None:
    path.unlink(missing_ok=True)
    path.touch(mode=0o600, exist_ok=False)
    path.write_text(text)
