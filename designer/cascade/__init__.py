"""The cascade: one statement of the stages, the models that rule them, and two engines."""

from designer.cascade.models import Model, model_named
from designer.cascade.run import ENGINES, open_engine, run_cascade

__all__ = ["ENGINES", "Model", "model_named", "open_engine", "run_cascade"]
