"""The cascade: one statement of the stages, the models that rule them, two engines, and its worst case."""

from designer.cascade.models import Model, ModelSpec, model_spec, recorded_rules
from designer.cascade.run import cascade_after, check_engine, open_engine, run_cascade, unattacked_loss

__all__ = [
    "Model",
    "ModelSpec",
    "cascade_after",
    "check_engine",
    "model_spec",
    "open_engine",
    "recorded_rules",
    "run_cascade",
    "unattacked_loss",
]
