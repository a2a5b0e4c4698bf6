"""A private Neo4j server on this machine: fetched, started and stopped with no step by hand."""

from designer.store.local.server import LocalServer

__all__ = ["LocalServer"]
