"""Running `designer` as a real process."""

import subprocess
import sys
import time

COMMAND = [sys.executable, "-c", "from designer.cli import main; main()"]
PATIENCE = 240  # Only stops a test that hangs.


def start(words, *more, before=(), **options):
    return subprocess.Popen(
        [*before, *COMMAND, *words.split(), *map(str, more)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process):
    """Give the exit code, the output and the errors, which hold no traceback."""
    out, err = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in err, err
    return process.returncode, out, err


def wait_until(condition, process=None):
    """Wait for a condition, while the process that is to bring it about lives."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.005)
