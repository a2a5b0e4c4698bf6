"""The search for the best plan, and for the order of building. docs/optimizing.md explains the method."""
