"""The losses model's diffuser against Pozzorini's conical diffuser."""

import csv
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from jetproof.solvers1d.engineering.correlations import darcy, diffuser_loss
from jetproof.solvers1d.pump import complete_geometry

INLET_DIAMETER, HALF_ANGLE = 0.2, math.radians(3.0)
KINEMATIC_VISCOSITY = 1.5e-5  # of room air; the data give no temperature
# Taps nearer to the corner than this feel the wall's curvature, which no 1-D model has.
CORNER = 0.4 * INLET_DIAMETER


def _recoveries(x: float, friction: float) -> tuple[float, float]:
    """Without and with losses, over the inlet's dynamic pressure, for the cone cut off at x."""
    geometry = complete_geometry(
        nozzle_diameter=INLET_DIAMETER / 3,  # Plays no part in the diffuser's correlation.
        mixer_diameter=INLET_DIAMETER,
        diffuser_length=x,
        outlet_diameter=INLET_DIAMETER + 2 * x * math.tan(HALF_ANGLE),
    )
    ideal = 1 - (geometry.mixer_area / geometry.outlet_area) ** 2
    return ideal, ideal - sum(diffuser_loss(geometry, friction))


def compare(data: Path, out: Path) -> str:
    with (data / "pozzorini1976_diffuser_wall.csv").open(encoding="utf-8", newline="") as file:
        rows = [{key: float(value or "nan") for key, value in row.items()} for row in csv.DictReader(file)]
    taps = np.array([(row["x_m"], row["Cp_wall"]) for row in rows if math.isfinite(row["Cp_wall"])])
    pipe, cone = taps[taps[:, 0] <= -CORNER], taps[taps[:, 0] >= CORNER]

    # The file's Cp refers to the centreline speed far upstream; the model's to the mean speed at the inlet.
    inlet = [row for row in rows if row["x_m"] < 0 and math.isfinite(row["delta_star_m"])][-1]
    speed = inlet["U_centreline_m_s"] * (1 - 4 * inlet["delta_star_m"] / INLET_DIAMETER)
    at_inlet = np.polyval(np.polyfit(pipe[:, 0], pipe[:, 1], 1), 0.0)
    x, measured = cone[:, 0], (cone[:, 1] - at_inlet) * (rows[0]["U_centreline_m_s"] / speed) ** 2
    friction = darcy(speed * INLET_DIAMETER / KINEMATIC_VISCOSITY, 0.0)
    ideal, model = np.array([_recoveries(float(at), friction) for at in x]).T

    figure = Figure(figsize=(6.5, 4), layout="constrained")
    ax = figure.subplots()
    ax.plot(x, ideal, "--", color="#999999", label="without losses")
    ax.plot(x, model, color="#0072B2", label="losses model")
    ax.errorbar(x, measured, 0.015, fmt="o", color="black", markersize=3, linewidth=0.7, label="measured")
    ax.set(xlabel="Distance from the cone's inlet (m)", ylabel="Pressure rise over inlet dynamic pressure")
    ax.legend()
    out.mkdir(parents=True, exist_ok=True)
    figure.savefig(out / "pozzorini.png", dpi=110)

    table = "\n".join(
        f"| {name} | {values[-1]:.3f} | {values[-1] - measured[-1]:+.3f} "
        f"| {np.sqrt(np.mean((values - measured) ** 2)):.3f} |"
        for name, values in (("Without losses", ideal), ("`losses`", model))
    )
    return f"""## A conical diffuser: the 1-D model

Measured by R. Pozzorini, Diss. ETH 5646, 1976, and read from a third party's transcription: air in a cone of
6° full angle with a 0.2 m inlet. The recovery is the rise in wall pressure over the dynamic pressure of the
inlet's mean speed. At the last tap ({x[-1]:.2f} m) it measures {measured[-1]:.3f} ± 0.015.

| Model | Recovery at the last tap | Error there | RMS error over {len(x)} taps |
| --- | --- | --- | --- |
{table}

The model loses {ideal[-1] - model[-1]:.3f} of the inlet's dynamic pressure, and the experiment falls
{ideal[-1] - measured[-1]:.3f} short of the loss-free recovery. The two differ in kind: the model's figure is for a
stream that has evened out in a tail pipe, whereas the taps lie in the cone, where an uneven profile still
carries part of the shortfall as kinetic energy.

![Pressure recovery along the cone](validation/pozzorini.png)

Assumed: smooth walls, a kinematic viscosity of {KINEMATIC_VISCOSITY:.1e} m²/s, and a Cp in the file that refers to
the centreline speed at the first tap. The mean speed, {speed:.1f} m/s, follows from the displacement thickness
before the cone, and the inlet pressure from the pipe's gradient. The inlet has a thin boundary layer, so this
checks the cone's correlation and not the allowance for a jet that is still unmixed.
"""
