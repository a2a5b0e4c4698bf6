"""The models of failure: one file each, and a row here."""

from collections.abc import Sequence
from typing import Any

from designer.cascade.models.base import Model, ModelSpec
from designer.cascade.models.flow import Flow
from designer.cascade.models.giant import Giant
from designer.cascade.models.supply import Supply
from designer.errors import InputError, unknown_choice
from designer.errors.limits import MAX_TOLERANCE, check_range
from designer.power import CONTROLS

__all__ = ["MODELS", "Model", "ModelSpec", "model_spec", "recorded_rules"]

MODELS: dict[str, type[Model]] = {"giant": Giant, "supply": Supply, "flow": Flow}


def model_spec(
    model: str, centres: Sequence[str] = (), control: str = "plan", tolerance: float | None = None
) -> ModelSpec:
    """Find a model. Calling it with a plan makes it ready for that plan."""
    if model not in MODELS:
        raise unknown_choice("model", model, MODELS)
    if control not in CONTROLS:
        raise unknown_choice("control", control, CONTROLS)
    check_range("the tolerance", tolerance or 0, 0, MAX_TOLERANCE)
    if len(centres) and not MODELS[model].has_centres:
        raise InputError(
            f"the model {model} has no control centres. Add --model supply, or leave out --centre."
        )
    if (control != "plan" or tolerance is not None) and not MODELS[model].has_power_flow:
        raise InputError(
            f"the model {model} has no power flow. Add --model flow, or leave out --control and --tolerance."
        )
    named = (centres,) if isinstance(centres, str) else tuple(dict.fromkeys(map(str, centres)))
    return ModelSpec(MODELS[model], named, control, None if tolerance is None else float(tolerance))


def recorded_rules(options: object) -> dict[str, Any]:
    """Pick the arguments of `model_spec` from the options of a result."""
    return {name: vars(options)[name] for name in ("model", "centres", "control", "tolerance")}
