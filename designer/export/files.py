"""Writing a file so that a failure leaves the old one as it was."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from designer.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse an output path that cannot work, before the long job that would fill it."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it onto `path` if the block succeeds."""
    check_writable(path)
    target = path.resolve()
    scratch = target.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        if path.exists() and not path.is_file():  # A pipe or a device is written to, never replaced.
            yield path
        else:
            yield scratch
            scratch.replace(target)
    except BrokenPipeError:  # The reader has stopped, as `head` does. The command line then ends quietly.
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)
