"""The storage ejector: against an independent CFD calculation, calibrated, and refined."""

import shutil

import yaml

import jetproof
from validation.common import ROOT, Bench, off, table

INDEPENDENT = {
    "ejection_coefficient": 1.861,
    "motive_mass_flow": 2.949,
    "mixer_inlet_pressure": 34.14e5,
    "mixer_outlet_pressure": 35.94e5,
}
PUBLISHED_MOTIVE_FLOW = 14_817 / 3600
FITTED, UNSEEN = (38.505, 39.2, 37.9), (39.5, 39.0, 38.75, 38.25, 38.0)
EXAMPLE = ROOT / "examples" / "storage_ejector.yaml"


def compare(bench: Bench) -> str:
    summary = bench.run(EXAMPLE)
    shutil.copyfile(bench.work / EXAMPLE.stem / "figures" / "pressure.png", bench.figures / "storage.png")
    cfd = summary["points"][0]["cfd"]
    rows = [
        [label, *(f"{value * scale:.{digits}f}" for value in (cfd[key], INDEPENDENT[key]))]
        for key, label, scale, digits in (
            ("ejection_coefficient", "Ejection coefficient", 1, 3),
            ("motive_mass_flow", "Motive flow (kg/s)", 1, 3),
            ("mixer_inlet_pressure", "Mixer entry pressure (bar)", 1e-5, 2),
            ("mixer_outlet_pressure", "Mixer end pressure (bar)", 1e-5, 2),
        )
    ]
    grids = ", ".join(
        f"{run['ejection_coefficient']:.3f} on {run['cells']:,} cells" for run in cfd["grids"].values()
    )
    study = cfd["grid_convergence"]["ejection_coefficient"]
    return f"""{table(["", "jetproof, fine grid", "Independent"], rows)}

The ejection coefficient n is {grids}. That sequence is {study["behaviour"]}, and its band is
{100 * study["half_width"] / cfd["ejection_coefficient"]:.2f} % of n.
The mass imbalance is {100 * cfd["mass_imbalance"]:.1g} %.

{_calibration(bench)}

{_refined(bench)}"""


def _calibration(bench: Bench) -> str:
    sections = yaml.safe_load(EXAMPLE.read_text(encoding="utf-8")) | {"cfd": {"grids": ["medium"]}}

    def points(pressures: tuple[float, ...]) -> dict[str, object]:
        return {"points": [{"discharge.pressure": f"{pressure} bar"} for pressure in pressures]}

    fitted = bench.study("calibration", "gas_jet_pump", sections | points(FITTED[1:]))
    losses = jetproof.calibrate(fitted, bench.work / fitted.stem)["losses"]
    before = jetproof.solve(bench.study("calibration", "gas_jet_pump", sections | points(UNSEEN)))
    after = bench.run(
        bench.study("calibration", "gas_jet_pump", sections | points(UNSEEN) | {"losses": losses})
    )
    rows = [
        [
            pressure,
            "separated" if point["cfd"]["diffuser_separates"] else "attached",
            f"{point['cfd']['ejection_coefficient']:.3f}",
            *(
                off(p["losses"]["ejection_coefficient"], point["cfd"]["ejection_coefficient"])
                for p in (plain, point)
            ),
        ]
        for pressure, plain, point in zip(UNSEEN, before["points"][1:], after["points"][1:], strict=True)
    ]
    return f"""### Calibration

Fitted to the medium grid at {", ".join(map(str, FITTED))} bar, and tried at back pressures that the fit did not see:

{table(["Back pressure (bar)", "Diffuser", "n, CFD", "`losses`, uncalibrated", "Calibrated"], rows)}"""


def _refined(bench: Bench) -> str:
    summary = bench.run(ROOT / "examples" / "storage_ejector_refined.yaml")
    cfd, size = summary["points"][0]["cfd"], summary["geometry"]
    return f"""### The refined design

`examples/storage_ejector_refined.yaml` is what `jetproof refine` makes of that duty:
a {size["nozzle_diameter"] * 1e3:.1f} mm nozzle and a {size["mixer_diameter"] * 1e3:.1f} mm mixer.
Its verdict is `{summary["verdict"]}`, with
{cfd["suction_normal_flow"] * 3600:,.0f} Nm³/h drawn.
It takes {cfd["motive_normal_flow"] * 3600:,.0f} Nm³/h of motive gas,
{100 * (cfd["motive_normal_flow"] / PUBLISHED_MOTIVE_FLOW - 1):.0f} % more than the 14,817 that were published."""
