"""Where a server is and how to sign in to it."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from designer.errors import InputError

_SCHEMES = tuple(f"{kind}{tls}://" for kind in ("bolt", "neo4j") for tls in ("", "+s", "+ssc"))


@dataclass(frozen=True)
class Address:
    """A server and a database on it. `local_folder` is set for the local server only."""

    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    local_folder: Path | None = None

    def __post_init__(self) -> None:
        # Neither message repeats the URI, in case it holds a password.
        if "@" in self.uri:
            raise InputError(
                "NEO4J_URI must not hold a user or password. Use NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if not self.uri.startswith(_SCHEMES):
            raise InputError(f"NEO4J_URI must start with one of {', '.join(_SCHEMES)}.")

    @classmethod
    def from_environment(cls) -> Address | None:
        """Read the `NEO4J_*` variables. With no `NEO4J_URI` there is no address."""
        if not (uri := os.environ.get("NEO4J_URI", "").strip()):
            return None
        return cls(
            uri,
            os.environ.get("NEO4J_USERNAME") or "neo4j",
            os.environ.get("NEO4J_PASSWORD") or None,
            os.environ.get("NEO4J_DATABASE") or None,
        )

    @staticmethod
    def reset_advice(folder: Path) -> str:
        """Say how to get a new password for the local server in `folder`."""
        return (
            f"For a new password, run `designer db stop` and remove the two folders {folder}/data/*/system, "
            "which hold only the account."
        )
