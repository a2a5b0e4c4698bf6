"""The result of comparing plans."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


class Comparison:
    """Plans ranked by robustness. It wraps the JSON values of `to_dict`, or of `Store.result`."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document

    def __repr__(self) -> str:
        ranking = ", ".join(f"{plan['name']} {plan['robustness']:.3f}" for plan in self._document["plans"])
        return f"<Comparison: {ranking}>"

    def to_dict(self) -> dict[str, Any]:
        """Give everything as JSON values, as `designer compare --json` prints it."""
        return copy.deepcopy(self._document)

    @property
    def table(self) -> pd.DataFrame:
        """One row a plan, best first. `lead` is over the next row; `_low` and `_high` end 95% intervals."""
        import pandas as pd

        return pd.DataFrame([_row(plan) for plan in self._document["plans"]])

    @property
    def curves(self) -> pd.DataFrame:
        """One row for each plan and value of p: `name, p, cyber, physical, p_inf`."""
        import pandas as pd

        points = [
            {"name": plan["name"], **point} for plan in self._document["plans"] for point in plan["curve"]
        ]
        return pd.DataFrame(points, columns=["name", "p", "cyber", "physical", "p_inf"])


def _row(plan: dict[str, Any]) -> dict[str, Any]:
    lead = plan["lead"] or {}
    return {
        **{key: plan[key] for key in ("name", "strategy", "links")},
        **_with_ends("robustness", plan["robustness"], plan["robustness_interval"]),
        **_with_ends("p_c", plan["p_c"], plan["p_c_interval"]),
        **_with_ends("lead", lead.get("difference"), lead.get("interval")),
        "lead_beyond_noise": lead.get("beyond_noise"),
        "kilometres": plan["kilometres"],
        "links_without_length": plan["links_without_length"],
        **{f"most_{layer}_links": most for layer, most in plan["most_links"].items()},
    }


def _with_ends(name: str, value: float | None, interval: list[float] | None) -> dict[str, float]:
    values = (value, *(interval or (None, None)))
    names = (name, f"{name}_low", f"{name}_high")
    return {key: float("nan") if each is None else each for key, each in zip(names, values, strict=True)}
