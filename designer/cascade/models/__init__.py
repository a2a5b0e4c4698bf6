"""The models of failure: one file each, and a row here. No other code asks which model it has."""

from collections.abc import Sequence

from designer.cascade.models.base import Model, Rules
from designer.cascade.models.giant import Giant
from designer.cascade.models.supply import Supply
from designer.errors import InputError, unknown_choice

__all__ = ["MODELS", "Model", "Rules", "model_named"]

MODELS: dict[str, type[Model]] = {"giant": Giant, "supply": Supply}


def model_named(name: str, centres: Sequence[str] = ()) -> Rules:
    """Find a model. Calling it with a plan makes it ready for that plan."""
    if name not in MODELS:
        raise unknown_choice("model", name, MODELS)
    if len(centres) and not MODELS[name].has_centres:
        raise InputError(
            f"the model {name} has no control centres. Add --model supply, or leave out --centre."
        )
    return Rules(
        MODELS[name], (centres,) if isinstance(centres, str) else tuple(dict.fromkeys(map(str, centres)))
    )
