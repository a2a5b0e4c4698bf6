"""The only code that talks to Neo4j. docs/schema.md describes the graph that it keeps."""

from designer.store.store import Store

__all__ = ["Store"]
