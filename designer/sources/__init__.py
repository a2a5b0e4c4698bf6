"""Networks from files, samples, generators and Python objects; plans from links files."""

from designer.sources.along import with_along
from designer.sources.draft import Reading
from designer.sources.links import read_plan
from designer.sources.read import is_source, read_network, read_source
from designer.sources.unpacking import is_backup

__all__ = ["Reading", "is_backup", "is_source", "read_network", "read_plan", "read_source", "with_along"]
