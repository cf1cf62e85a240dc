"""From the runs of one point to its `cfd` result with an uncertainty, and from a result to a verdict."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from jetproof.geometry.spacing import REFINEMENT
from jetproof.postprocess.uncertainty import grid_convergence

Result = dict[str, Any]

SECOND_MODEL = "second_model"
FLOWS = ("ejection_coefficient", "motive_mass_flow", "suction_mass_flow")
PRESSURES = (
    "mixer_inlet_pressure",
    "mixer_outlet_pressure",
    "outlet_total_pressure",
    "total_pressure_rise",
    "motive_pressure",
)
RATIOS = ("efficiency", "flow_ratio", "head_ratio")

# Assumed errors where they cannot be measured, as shares of each result's scale.
ONE_GRID_SHARE = {"coarse": 0.15, "medium": 0.08, "fine": 0.05}
# Two grids can agree by chance, so their band is never less than this part of one grid's.
TWO_GRID_FLOOR = 0.25
ONE_D_SHARE = 0.15
# On Falat's ejector, both the losses model and the CFD put the critical back pressure up to this much too high.
CRITICAL_EXCESS = 0.12


def scale_of(result: Result, key: str) -> float:
    """What an error in a result is in proportion to. Near shut-off, a small flow is no surer for being small."""
    ejection = result["ejection_coefficient"]
    if key in PRESSURES:
        return abs(result["outlet_total_pressure"] - result["mixer_inlet_pressure"])
    if key == "motive_mass_flow":
        return 0.25 * abs(result[key])
    if key == "suction_mass_flow":
        return max(ejection, 0.5) * result["motive_mass_flow"]
    if key == "ejection_coefficient":
        return float(max(ejection, 0.5))
    return abs(result[key]) * max(1.0, 0.5 / max(ejection, 1e-3))


def combine(runs: Mapping[str, Result]) -> Result:
    """The finest grid's result. Its uncertainty is the grid error plus the iteration error that is left."""
    grids = [grid for grid in REFINEMENT if grid in runs]
    result = {**runs[grids[-1]], "grid": grids[-1], "uncertainty": {}}
    result["grids"] = {grid: _brief(runs[grid]) for grid in grids}
    if result["status"] != "converged":
        return result
    sound = [grid for grid in grids if runs[grid]["status"] == "converged"]
    result["warnings"] = list(result["warnings"]) + [
        f"The {grid} grid gave no result ({runs[grid]['reason']}), so the uncertainty rests on fewer grids."
        for grid in grids
        if grid not in sound
    ]
    result["grid_convergence"] = {}
    for key in (
        key for key in (*FLOWS, *PRESSURES, *RATIOS) if all(runs[g].get(key) is not None for g in sound)
    ):
        if key in result.get("given", ()):
            result["uncertainty"][key] = 0.0
            continue
        scale = scale_of(result, key)
        iteration = result["iteration_error"].get(key, result["iteration_error"]["share"] * scale)
        assumed = ONE_GRID_SHARE[grids[-1]] * scale
        study: dict[str, Any] = {
            "behaviour": "one_grid",
            "half_width": assumed,
            "order": None,
            "extrapolated": None,
        }
        if len(sound) > 1:
            sizes, values = [1 / REFINEMENT[grid] for grid in sound], [runs[grid][key] for grid in sound]
            study = asdict(grid_convergence(sizes, values, noise=2 * iteration))
        if len(sound) == 2:
            study["half_width"] = max(study["half_width"], TWO_GRID_FLOOR * assumed)
        result["grid_convergence"][key] = study | {"iteration_error": iteration}
        result["uncertainty"][key] = study["half_width"] + iteration
    main = (
        result["grid_convergence"].get("ejection_coefficient")
        or result["grid_convergence"]["total_pressure_rise"]
    )
    if main["behaviour"] == "diverging":
        result["warnings"].append(
            "The CFD's answer changes more with each finer grid, so its band is a wide guess; "
            "set cfd.density to 2."
        )
    if SECOND_MODEL in runs:
        _add_second_model(result, runs)
    return result


def _brief(run: Result) -> Result:
    return {key: run[key] for key in ("status", "case", "cells", "iterations", *FLOWS) if key in run}


def _add_second_model(result: Result, runs: Mapping[str, Result]) -> None:
    """The shift from changing the turbulence model on one grid. It is kept apart from `uncertainty`."""
    second = runs[SECOND_MODEL]
    first = runs.get(second["grid"], {})
    result[SECOND_MODEL] = {**_brief(second), "turbulence": second["turbulence"], "grid": second["grid"]}
    if second["status"] == first.get("status") == "converged":
        result[SECOND_MODEL]["shift"] = {
            key: second[key] - first[key] for key in result["uncertainty"] if second.get(key) is not None
        }
    else:
        result["warnings"].append(
            "The second turbulence model gave no result to compare, so the pump cannot pass."
        )


def with_critical_point(result: Result, search: Result | None, back_pressure: float) -> Result:
    """Adds what a search found. The critical pressure's uncertainty is its bracket alone, on the search's grid."""
    if search is None:
        return result
    result = result | {"critical_search": search}
    if (bracket := search["bracket"]) is None:
        missed = (
            "The CFD's search found no plateau in the ejection coefficient, and so no critical back pressure."
        )
        return result | {"warnings": [*result.get("warnings", ()), missed]}
    low, high = bracket["low"], bracket["high"]
    if result["status"] == "converged" and back_pressure <= low:
        result["regime"] = "critical"
    return result | {
        "critical_back_pressure": (low + high) / 2,
        "critical_ejection_coefficient": bracket["plateau"],
        "uncertainty": result["uncertainty"] | {"critical_back_pressure": (high - low) / 2},
    }


def critical_warnings(entry: Mapping[str, Any]) -> list[str]:
    """For a pump with a Laval nozzle that has too little room below its critical back pressure."""
    critical = entry.get("cfd", {}).get("critical_back_pressure") or entry["losses"].get(
        "critical_back_pressure"
    )
    if not (critical and entry["geometry"]["throat_diameter"]) or entry["back_pressure"] <= critical / (
        1 + CRITICAL_EXCESS
    ):
        return []
    return [
        f"The back pressure is not {CRITICAL_EXCESS * 100:.0f} % clear of the critical one. A real ejector can "
        "leave its plateau that much earlier than computed, and its flow then falls steeply; size it with a higher "
        "sizing.back_pressure."
    ]


def band(result: Result, key: str) -> tuple[float, float]:
    """The range that a verdict must clear: for CFD that of both turbulence models, if two were run."""
    if "uncertainty" not in result:
        half = ONE_D_SHARE * scale_of(result, key)
        return result[key] - half, result[key] + half
    half, shift = result["uncertainty"][key], result.get(SECOND_MODEL, {}).get("shift", {}).get(key, 0.0)
    return result[key] - half + min(shift, 0.0), result[key] + half + max(shift, 0.0)


def verdict(result: Result, duty: Mapping[str, float] | None, *, may_pass: bool = True) -> str | None:
    """`duty` holds the least `suction_mass_flow` and perhaps a `max_motive_mass_flow`."""
    if not duty:
        return None
    if result["status"] == "reverse_flow":
        return "fails"
    if result["status"] not in ("solved", "converged"):
        return "inconclusive"
    least, most = band(result, "suction_mass_flow")
    thrifty, greedy = band(result, "motive_mass_flow")
    allowed = duty.get("max_motive_mass_flow", float("inf"))
    if most < duty["suction_mass_flow"] or thrifty > allowed:
        return "fails"
    complete = SECOND_MODEL not in result or "shift" in result[SECOND_MODEL]
    return (
        "passes"
        if may_pass and complete and least >= duty["suction_mass_flow"] and greedy <= allowed
        else "inconclusive"
    )
