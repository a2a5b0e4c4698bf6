"""A private Neo4j server on this machine, which designer fetches, starts and stops by itself."""

from designer.store.local.server import LocalServer

__all__ = ["LocalServer"]
