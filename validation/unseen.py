"""The uncalibrated losses model against CFD, on seeded random pumps that had no part in shaping it."""

import math
from typing import Any

import numpy as np

import jetproof
from jetproof.kinds import load
from validation.common import Bench, table
from validation.pumps import wall_error

COUNT, SEED = 24, 11
AIR = {"k": 1.4, "gas_constant": "287.05 J/(kg*K)", "viscosity": "1.85e-5 Pa*s"}
NATURAL_GAS = {"k": 1.314, "gas_constant": "507.5 J/(kg*K)", "viscosity": "1.15e-5 Pa*s"}


def _pump(bench: Bench, random: np.random.RandomState) -> dict[str, Any]:
    """At about the back pressure where the model is most efficient."""
    area_ratio, suction = np.exp(random.uniform(np.log([0.05, 1]), np.log([0.4, 50])))
    mixer, widening, angle = random.uniform([25, 1.6, 2.5], [100, 2.1, 5.5])
    sizes = {
        "nozzle_diameter": math.sqrt(area_ratio),
        "mixer_diameter": 1,
        "mixer_length": random.uniform(7, 11),
        "outlet_diameter": widening,
        "diffuser_length": (widening - 1) / 2 / math.tan(math.radians(angle)),
    }
    pump = {
        "motive": {
            "fluid": AIR if suction < 6 else NATURAL_GAS,
            "pressure": f"{suction * random.uniform(1.2, 1.9):.4g} bar",
            "temperature": f"{random.uniform(250, 450):.0f} K",
        },
        "suction": {"pressure": f"{suction:.4g} bar", "temperature": "290 K"},
        "discharge": {"pressure": f"{suction:.4g} bar"},
        "geometry": {key: f"{mixer * size:.4g} mm" for key, size in sizes.items()},
    }

    def solved(sections: dict[str, Any]) -> Any:
        return jetproof.solve(bench.study("unseen", "gas_jet_pump", sections))["points"]

    rise = solved(pump)[0]["losses"]["shut_off_pressure"] / 1e5 - suction
    sweep = {
        "discharge.pressure": [f"{suction + share * rise:.5g} bar" for share in np.linspace(0.3, 0.9, 13)]
    }
    best = max(solved(pump | {"sweep": sweep}), key=lambda point: point["losses"].get("efficiency") or 0)
    return pump | {"discharge": {"pressure": f"{best['back_pressure']:.6g} Pa"}}


def compare(bench: Bench) -> str:
    random = np.random.RandomState(SEED)
    first, *rest = (_pump(bench, random) for _ in range(COUNT))
    study = bench.study("unseen", "gas_jet_pump", first | {"cfd": {"grids": ["medium"]}, "points": rest})
    errors = [
        [
            point["losses"]["ejection_coefficient"] / point["cfd"]["ejection_coefficient"] - 1,
            *(
                wall_error(given.model, bench.work / study.stem, point, flow_of)
                for flow_of in ("cfd", "losses")
            ),
        ]
        for point, given in zip(bench.run(study)["points"], load(study).points, strict=True)
        if point["cfd"]["status"] == "converged" and not point["cfd"]["diffuser_separates"]
    ]
    aims = {"n": 5, "Wall, at equal n": 10, "Wall, at equal back pressure": 10}
    rows = [
        [
            label,
            f"{np.abs(column).mean():.1f} %",
            f"{column.min():+.1f} to {column.max():+.1f} %",
            f"{(np.abs(column) <= aim).sum()} within {aim} %",
        ]
        for (label, aim), column in zip(aims.items(), 100 * np.transpose(errors), strict=True)
    ]
    return table([f"{len(errors)} of {COUNT} converged and attached", "Mean error", "Range", "Pumps"], rows)
