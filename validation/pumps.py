"""The uncalibrated losses model against CFD, on the pumps in studies/."""

from pathlib import Path
from typing import Any

import numpy as np

from jetproof.geometry.grid import Grid
from jetproof.kinds import load
from jetproof.kinds.gas_jet_pump import KIND
from jetproof.solvers1d.pump import PumpGeometry
from validation.common import Bench, off, table


def _wall_error(study: Path, case: Path, point: dict[str, Any]) -> float:
    """RMS along the mixer, each model at its own operating point, over the mixer's pressure rise in the CFD."""
    geometry, cfd = PumpGeometry(**point["geometry"]), point["cfd"]
    curve = KIND.machine.wall_pressure(load(study).design, geometry, point["losses"]["ejection_coefficient"])
    assert curve
    x = np.linspace(0, geometry.mixer_length, 200)
    with np.load(case / "fields.npz") as fields:
        wall = np.interp(x, Grid.load(case / "grid.npz").column_x, fields["p"][:, -1])
    rise = cfd["mixer_outlet_pressure"] - cfd["mixer_inlet_pressure"]
    return float(np.sqrt(np.mean((np.interp(x, *curve) - wall) ** 2)) / rise)


def compare(bench: Bench) -> str:
    rows = []
    for study in sorted((Path(__file__).parent / "studies").glob("*.yaml")):
        summary = bench.run(study)
        point, size = summary["points"][0], summary["geometry"]
        cfd = point["cfd"]
        rows.append(
            [
                summary["name"],
                f"{(size['nozzle_diameter'] / size['mixer_diameter']) ** 2:.2f}",
                "separated" if cfd["diffuser_separates"] else "attached",
                f"{cfd['ejection_coefficient']:.3f}" if cfd["status"] == "converged" else cfd["status"],
                *(
                    off(point[model]["ejection_coefficient"], cfd["ejection_coefficient"])
                    for model in ("ideal", "losses")
                ),
                f"{100 * _wall_error(study, bench.work / study.stem / cfd['case'], point):.1f} %",
            ]
        )
    return table(
        ["Pump", "Area ratio", "Diffuser", "n, CFD", "`ideal`", "`losses`", "Wall pressure, RMS"], rows
    )
