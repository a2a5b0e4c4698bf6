"""The models of failure: one file each, and a row in `MODELS`."""

from collections.abc import Sized
from typing import Any

from designer.cascade.models.base import Model, ModelSpec
from designer.cascade.models.flow import Flow
from designer.cascade.models.giant import Giant
from designer.cascade.models.load import CentreOptions, LoadModel
from designer.cascade.models.supply import Supply
from designer.errors import InputError, suggestion, unknown_choice
from designer.errors.options import option

__all__ = ["MODELS", "Model", "ModelSpec", "model_spec"]

MODELS: dict[str, type[Model]] = {"giant": Giant, "supply": Supply, "flow": Flow}


def other_load_models(spec: ModelSpec) -> list[ModelSpec]:
    """Return the models besides `spec` that count load, each with the options that it shares with `spec`."""
    shared = {name: getattr(spec.options, name, None) for name in vars(CentreOptions())}
    names = (name for name, kind in MODELS.items() if issubclass(kind, LoadModel) and name != spec.name)
    return [model_spec(name, **shared) for name in names]


def model_spec(name: str, /, **options: Any) -> ModelSpec:
    """Return the model `name` with its options checked. An option that is None or empty counts as not given.

    The option of another model is refused, unless it has its default value.

    >>> model_spec("flow", centres=["Berlin"], control="plan", tolerance=None).settings
    {'centres': ['Berlin']}
    """
    if name not in MODELS:
        raise unknown_choice("model", name, MODELS)
    known = {model: vars(kind.options_type()) for model, kind in MODELS.items()}  # With their defaults.
    own = {}
    for key, value in options.items():
        owner = next((model for model in (name, *MODELS) if key in known[model]), None)
        if owner is None:
            raise InputError(f"there is no option {option(key)}.{suggestion(key, known[name])}")
        if value is None or (isinstance(value, Sized) and not len(value)):
            continue
        if owner == name:
            own[key] = value
        elif not (isinstance(value, str | float | int) and value == known[owner][key]):
            raise InputError(
                f"the model {name} has no option {option(key)}. Remove it, or add {option('model', owner)}."
            )
    return ModelSpec(name, MODELS[name], MODELS[name].options_type(**own).checked())
