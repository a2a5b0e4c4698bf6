"""The models of failure: one file each, and a row here. No other code asks which model it has."""

from designer.cascade.models.base import Model
from designer.cascade.models.giant import Giant
from designer.errors import unknown_choice

__all__ = ["MODELS", "Model", "model_named"]

MODELS: dict[str, type[Model]] = {"giant": Giant}


def model_named(name: str) -> type[Model]:
    """Find a model. Calling it with a plan makes it ready for that plan."""
    if name not in MODELS:
        raise unknown_choice("model", name, MODELS)
    return MODELS[name]
