"""Where the pressure rise goes: the step from the ideal model to the losses model and to CFD."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from jetproof.postprocess.pump.chapters import LOSSES
from jetproof.postprocess.pump.view import PumpView


def loss_budget(view: PumpView) -> dict[str, Any] | None:
    """In pascals of outlet total pressure, at the CFD's ejection coefficient or else the losses model's."""
    ejection = (view.cfd if view.converged else view.design["losses"]).get("ejection_coefficient")
    if ejection is None:
        return None
    ideal = view.at_ejection("ideal", ejection)
    if ideal["status"] != "solved":
        return None

    def steps(totals: Mapping[str, float] | None) -> dict[str, float] | None:
        if not totals:
            return None
        levels = [
            ideal["outlet_total_pressure"],
            *(totals[key] for key in ("entry_mixed", "exit_mixed", "exit", "outlet")),
        ]
        return {key: before - after for key, (before, after) in zip(LOSSES, pairwise(levels), strict=True)}

    measured = view.cfd["equivalent_total_pressures"] if view.converged else None
    budget = {
        "losses": steps(view.total_pressures(ejection)),
        "cfd": steps(measured and measured | {"outlet": view.cfd["outlet_total_pressure"]}),
    }
    if not any(budget.values()):
        return None
    return {"ejection_coefficient": ejection, "ideal_rise": ideal["total_pressure_rise"], **budget}
