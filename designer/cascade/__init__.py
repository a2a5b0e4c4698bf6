"""The cascade: its stages, the models of failure, two engines, and the search for the worst attack."""

from designer.cascade.models import Model, ModelSpec, model_spec
from designer.cascade.run import attacked_parts, cascade_after, check_engine, open_engine, unattacked_loss

__all__ = [
    "Model",
    "ModelSpec",
    "attacked_parts",
    "cascade_after",
    "check_engine",
    "model_spec",
    "open_engine",
    "unattacked_loss",
]
