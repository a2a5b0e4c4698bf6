"""Starting, finding and ending a process that keeps running after the command that started it."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import psutil

# Windows has neither sessions nor SIGTERM. There the process gets a hidden console of its own, and a helper
# joins that console to press Ctrl-C.
_OWN_CONSOLE: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
joined = kernel.AttachConsole(int(sys.argv[1])) and kernel.SetConsoleCtrlHandler(None, True)
sys.exit(not (joined and kernel.GenerateConsoleCtrlEvent(0, 0)))
"""


def start_detached(
    command: list[str], folder: Path, environment: dict[str, str], log: BinaryIO
) -> psutil.Popen:
    """Start a process that neither Ctrl-C nor the closing of this terminal reaches."""
    return psutil.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
        creationflags=_OWN_CONSOLE,
    )


def ask_to_end(process: psutil.Process) -> None:
    """Let a process shut itself down. If Windows cannot ask it, it is killed."""
    helper = [sys.executable, "-c", _PRESS_CTRL_C, str(process.pid)]
    if not _OWN_CONSOLE or subprocess.run(helper, creationflags=_OWN_CONSOLE).returncode:
        process.terminate()


def is_alive(process: psutil.Process) -> bool:
    """Return whether a process is running, or may still hold its files."""
    with suppress(psutil.NoSuchProcess):
        if process.is_running():
            # A killed Java is a zombie while its other threads still hold the lock on the data.
            return process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
    return False


def listening_at(process: psutil.Process) -> str | None:
    """Return the Bolt URI at which a process listens, or None if it does not listen."""
    with suppress(psutil.Error):
        for socket in process.net_connections("tcp"):
            if socket.status == psutil.CONN_LISTEN:
                return f"bolt://127.0.0.1:{socket.laddr.port}"
    return None
