"""Where a server is and how to sign in to it."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from designer.errors import InputError

_SCHEMES = tuple(f"{kind}{tls}://" for kind in ("bolt", "neo4j") for tls in ("", "+s", "+ssc"))


@dataclass(frozen=True)
class Address:
    """A server and a database on it.

    `local_folder` is set for the local server only. `prefix` starts the names of the environment variables.
    """

    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    local_folder: Path | None = None
    prefix: str = "NEO4J"

    def __post_init__(self) -> None:
        # Neither message repeats the URI, in case it holds a password.
        if "@" in self.uri:
            raise InputError(f"{self.prefix}_URI must not hold a user or password. Use {self.account}.")
        if not self.uri.startswith(_SCHEMES):
            raise InputError(f"{self.prefix}_URI must start with one of {', '.join(_SCHEMES)}.")

    @classmethod
    def from_environment(cls, prefix: str = "NEO4J") -> "Address | None":
        """Return the address in the environment variables with `prefix`, or None if `_URI` is not set."""
        uri, username, password, database = (
            os.environ.get(f"{prefix}_{name}", "") for name in ("URI", "USERNAME", "PASSWORD", "DATABASE")
        )
        if not uri.strip():
            return None
        return cls(uri.strip(), username or "neo4j", password or None, database or None, prefix=prefix)

    @property
    def account(self) -> str:
        """The names of the environment variables for the user and the password, as text for a message."""
        return f"{self.prefix}_USERNAME and {self.prefix}_PASSWORD"

    @staticmethod
    def reset_advice(folder: Path) -> str:
        """Return advice on how to get a new password for the local server in `folder`."""
        return (
            f"For a new password, run `designer db stop` and remove the two folders {folder}/data/*/system, "
            "which hold only the account."
        )
