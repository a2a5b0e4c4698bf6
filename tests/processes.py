"""Running `designer` as a real process."""

import subprocess
import sys
import time

PATIENCE = 240  # Only stops a test that hangs.
NO_IDLING = "internal.dbms.bolt.netty_server_shutdown_quiet_period=0\n"  # Neo4j would idle 10 s as it stops.
STOP_AT_ONCE = f"from designer.store.local import server; server._SETTINGS += {NO_IDLING!r}"


def start(words, *more, before=(), setup="", **options):
    """Start a command. `setup` is Python code that its process runs first."""
    code = f"{setup}\nfrom designer.cli import main; main()"
    return subprocess.Popen(
        [*before, sys.executable, "-c", code, *words.split(), *map(str, more)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process):
    """Return the exit code, the output and the errors, which hold no traceback."""
    out, err = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in err, err
    return process.returncode, out, err


def wait_until(condition, process=None):
    """Wait for a condition, while the process that is to bring it about lives."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.025)  # Most conditions are queries, and more of them would slow the process down.
