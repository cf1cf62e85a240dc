"""The losses model against Huang's critical points (R141b), with Falat's sweeps (R134a) as a second ejector."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from jetproof.solvers1d.engineering.rating import LossyPump
from jetproof.solvers1d.gas.media import inlets
from jetproof.solvers1d.gas.properties import named_gas
from jetproof.solvers1d.gas.types import GasStream
from jetproof.solvers1d.pump import PumpGeometry, complete_geometry

Row = dict[str, float]

MODEL, OTHER = "#0072B2", "#999999"
# Huang's table has no lengths. Each variant changes one assumption, in mixer diameters.
ASSUMPTIONS: dict[str, dict[str, float]] = {
    "The defaults": {},
    "Nozzle 0.5 D from the mixer": {"nozzle_spacing": 0.5},
    "Nozzle 1.5 D from the mixer": {"nozzle_spacing": 1.5},
    "Mixer 6 D long": {"mixer_length": 6.0},
    "Mixer 10 D long": {"mixer_length": 10.0},
}
# A sweep has left its plateau once it draws less than this share of the plateau's ejection coefficient.
PLATEAU = 0.98


def compare(data: Path, out: Path) -> str:
    out.mkdir(parents=True, exist_ok=True)
    return _huang(data, out) + "\n" + _falat(data, out)


def _rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: float(value or "nan") for key, value in row.items()} for row in csv.DictReader(file)]


def _stream(fluid: str, pressure: float, celsius: float) -> GasStream:
    return GasStream(named_gas({fluid: 1.0}, pressure, celsius + 273.15), pressure, celsius + 273.15)


def _scores(errors: Any) -> str:
    worst = errors[np.argmax(np.abs(errors))]
    return f"{np.abs(errors).mean():.2%} | {errors.mean():+.1%} | {worst:+.1%}".replace("%", " %")


def _critical_point(row: Row, lengths: dict[str, float]) -> tuple[float, float]:
    mixer = row["mixer_d_mm"] / 1e3
    geometry = complete_geometry(
        throat_diameter=row["nozzle_throat_d_mm"] / 1e3,
        nozzle_diameter=row["nozzle_exit_d_mm"] / 1e3,
        mixer_diameter=mixer,
        **{key: share * mixer for key, share in lengths.items()},
    )
    motive = _stream("R141b", row["Pg_MPa"] * 1e6, row["Tg_C"])
    suction = _stream("R141b", row["Pe_MPa"] * 1e6, row["Te_C"])
    limit = LossyPump(*inlets(motive, suction), geometry).limit
    return limit.ejection, limit.outlet_pressure


def _huang(data: Path, out: Path) -> str:
    from CoolProp.CoolProp import PropsSI

    rows = _rows(data / "huang1999_r141b.csv")
    measured = np.array(
        [(r["omega_measured"], PropsSI("P", "T", r["Tc_crit_C"] + 273.15, "Q", 1, "R141b")) for r in rows]
    )
    variants = {
        name: np.array([_critical_point(row, lengths) for row in rows])
        for name, lengths in ASSUMPTIONS.items()
    }
    ours, theirs = variants["The defaults"], np.array([row["omega_huang_model"] for row in rows])
    errors, known = ours / measured - 1, np.isfinite(theirs)

    figure = Figure(figsize=(9, 4.3), layout="constrained")
    axes = figure.subplots(1, 2)
    axes[0].plot(measured[:, 0], theirs, "x", color=OTHER, label="the authors' model")
    for column, (name, scale) in enumerate([("ejection coefficient", 1.0), ("back pressure (kPa)", 1e-3)]):
        x, y = measured[:, column] * scale, ours[:, column] * scale
        ends = np.array([0.9 * x.min(), 1.1 * x.max()])
        axes[column].fill_between(ends, 0.93 * ends, 1.07 * ends, color="0.92", label="± 7 %")
        axes[column].plot(ends, ends, color="black", linewidth=0.8)
        axes[column].plot(x, y, "o", color=MODEL, markersize=4, label="losses model")
        axes[column].set(xlabel=f"Measured critical {name}", ylabel=f"Predicted critical {name}")
    axes[0].legend()
    figure.savefig(out / "huang.png", dpi=110)

    sensitivity = "\n".join(
        "| {} | {:.1f} % | {:.1f} % |".format(name, *100 * np.abs(values / measured - 1).mean(axis=0))
        for name, values in variants.items()
    )
    beyond = (np.abs(errors) > 0.07).sum(axis=0)
    return f"""## Supersonic ejectors: the 1-D model

### Huang's critical points, R141b

Measured by Huang, Chang, Wang and Petrenko, Int. J. Refrig. 22 (1999) 354, and read from a third party's
transcription. The inlets are saturated. The critical back pressure is CoolProp's vapour pressure at the
critical condensing temperature. The `losses` model runs with its default coefficients.

| Quantity | Points | Mean error | Bias | Worst |
| --- | --- | --- | --- | --- |
| Critical ejection coefficient | {len(rows)} | {_scores(errors[:, 0])} |
| Critical back pressure | {len(rows)} | {_scores(errors[:, 1])} |
| Ejection coefficient, where the authors give their model | {known.sum()} | {_scores(errors[known, 0])} |
| The authors' model on those points | {known.sum()} | {_scores(theirs[known] / measured[known, 0] - 1)} |

{beyond[0]} points miss the ejection coefficient by more than 7 %, and {beyond[1]} the back pressure.

![Predicted against measured critical points](validation/huang.png)

Only the three diameters are known. The rest are the defaults, with D the mixer's diameter: a nozzle that
widens at 6° and stands 1 D before the mixer, a lip of 2 % of its exit diameter, a 15° conical entry, a mixer
8 D long, a 3° diffuser to 2 D, and smooth walls. The mean errors depend on these assumptions:

| Assumption | Ejection coefficient | Back pressure |
| --- | --- | --- |
{sensitivity}
"""


def _falat_geometry(row: Row) -> PumpGeometry:
    columns = {
        "throat_diameter": "nozzle_throat_d_mm",
        "nozzle_diameter": "nozzle_exit_d_mm",
        "nozzle_inlet_diameter": "nozzle_inlet_d_mm",
        "convergent_length": "nozzle_conv_length_mm",
        "divergent_length": "nozzle_div_length_mm",
        "nozzle_spacing": "nozzle_exit_to_mixer_entrance_mm",
        "chamber_diameter": "suction_inlet_d_mm",
        "entry_length": "suction_conv_length_mm",
        "mixer_diameter": "mixer_d_mm",
        "mixer_length": "mixer_length_mm",
        "diffuser_length": "diffuser_length_mm",
        "outlet_diameter": "diffuser_outlet_d_mm",
    }
    return complete_geometry(**{key: row[column] / 1e3 for key, column in columns.items()})


def _falat_pump(row: Row, geometry: PumpGeometry) -> LossyPump:
    motive, suction = (
        _stream("R134a", row[f"p_{side}_kPa"] * 1e3, row[f"T_{side}_C"]) for side in ("motive", "suction")
    )
    return LossyPump(*inlets(motive, suction), geometry)


def _falat(data: Path, out: Path) -> str:
    geometry = _falat_geometry(_rows(data / "falat2018_geometry.csv")[0])
    rows, lines, overshoots = _rows(data / "falat2018_r134a.csv"), [], []
    series = sorted({int(row["series"]) for row in rows})
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    axes = figure.subplots(1, len(series), sharey=True, squeeze=False)[0]
    for number, ax in zip(series, axes, strict=True):
        sweep = sorted((row for row in rows if row["series"] == number), key=lambda row: row["p_outlet_kPa"])
        back = np.array([row["p_outlet_kPa"] for row in sweep])
        drawn = np.array([row["omega_percent"] / 100 for row in sweep])
        pumps = [_falat_pump(row, geometry) for row in sweep]
        ratings = [pump.at_back_pressure(p * 1e3) for pump, p in zip(pumps, back, strict=True)]
        predicted = np.array([rating.balance.ejection if rating.balance else 0.0 for rating in ratings])
        last = int(np.flatnonzero(drawn >= PLATEAU * drawn[0])[-1])
        plateau = slice(last + 1)
        motive = np.mean(
            [p.limit.entry.jet.flow * 1e3 / r["m_motive_g_s"] for p, r in zip(pumps, sweep, strict=True)]
        )
        level = np.mean([pump.limit.ejection for pump in pumps[plateau]]) / drawn[plateau].mean()
        lines.append(
            f"| {number} | {100 * (motive - 1):+.1f} % | {100 * (level - 1):+.1f} % "
            f"| {back[last]:.0f} to {back[last + 1]:.0f} | {pumps[last].limit.outlet_pressure / 1e3:.0f} "
            f"| {np.abs(predicted - drawn)[last + 1 :].mean():.3f} |"
        )
        overshoots.append(np.max(predicted - drawn))
        ax.plot(back, drawn, "o", color="black", markersize=3, label="measured")
        ax.plot(back, predicted, color=MODEL, label="losses model")
        ax.set(title=f"Series {number}", xlabel="Back pressure (kPa)")
    axes[0].set(ylabel="Ejection coefficient", ylim=(0, None))
    axes[0].legend()
    figure.savefig(out / "falat_1d.png", dpi=110)
    table = "\n".join(lines)
    return f"""### Falat's back-pressure sweeps, R134a

Measured by A. Falat, MScA thesis, Polytechnique Montréal, 2018, and read from a third party's transcription.
The coefficients are the same. The lip (2 % of the nozzle's exit diameter) and smooth walls are assumed. The
measured critical back pressure lies between the last point within {100 * (1 - PLATEAU):.0f} % of the plateau
and the next. Each point is rated at its own inlet states.

| Series | Motive flow | Plateau n | Critical, measured (kPa) | Predicted (kPa) | Mean miss in n past the plateau |
| --- | --- | --- | --- | --- | --- |
{table}

At its worst the model promises an ejection coefficient {max(overshoots):.2f} above the measured one.

![Ejection coefficient against back pressure](validation/falat_1d.png)
"""
