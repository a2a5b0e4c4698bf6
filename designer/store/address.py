"""Where a server is and how to sign in to it."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from designer.errors import InputError

_SCHEMES = tuple(f"{kind}{tls}://" for kind in ("bolt", "neo4j") for tls in ("", "+s", "+ssc"))


@dataclass(frozen=True)
class Address:
    """A server and a database on it.

    `local_folder` is set for the local server only. `prefix` starts the variables that messages name.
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
    def from_environment(cls, prefix: str = "NEO4J") -> Address | None:
        """Read the variables with this prefix. With no `_URI` there is no address."""
        uri, username, password, database = (
            os.environ.get(f"{prefix}_{name}", "") for name in ("URI", "USERNAME", "PASSWORD", "DATABASE")
        )
        if not uri.strip():
            return None
        return cls(uri.strip(), username or "neo4j", password or None, database or None, prefix=prefix)

    @property
    def account(self) -> str:
        """The variables with which to sign in."""
        return f"{self.prefix}_USERNAME and {self.prefix}_PASSWORD"

    @staticmethod
    def reset_advice(folder: Path) -> str:
        """Say how to get a new password for the local server in `folder`."""
        return (
            f"For a new password, run `designer db stop` and remove the two folders {folder}/data/*/system, "
            "which hold only the account."
        )
