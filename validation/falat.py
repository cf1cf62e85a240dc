"""CFD against Falat's series 4 and 5, and against the wall taps of series 4."""

from typing import TYPE_CHECKING, Any

import numpy as np

from jetproof.geometry.grid import Grid
from jetproof.postprocess.page import COLOURS
from validation import falat_rig
from validation.common import Bench, off, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TAPS = {0.0: "p_wall_x0mm_kPa", 44.5: "p_wall_x44.5mm_kPa", 89.0: "p_wall_x89mm_kPa"}
TAPPED_ROWS = 1, 16, 30  # Well inside the plateau, at its end, and on the falling branch.


def compare(bench: Bench) -> str:
    sweeps, rows, summaries = falat_rig.series(bench), [], {}
    tapped = [row for row in sweeps[4] if row["row"] in TAPPED_ROWS]
    for number in (4, 5):
        mean, critical = falat_rig.plateau(sweeps[number])
        study = falat_rig.sections(bench, mean | {"p_outlet_kPa": sweeps[number][0]["p_outlet_kPa"]})
        study |= {
            "name": f"Falat, series {number}",
            "points": [falat_rig.sections(bench, row) for row in tapped if number == 4],
        }
        summaries[number] = bench.run(bench.study(f"falat-{number}", "gas_jet_pump", study))
        cfd = summaries[number]["points"][0]["cfd"]
        for label, key, truth, scale in (
            ("Motive flow (g/s)", "motive_mass_flow", mean["m_motive_g_s"] / 1e3, 1e3),
            ("Plateau n", "ejection_coefficient", mean["omega_percent"] / 100, 1),
            ("Critical back pressure (kPa)", "critical_back_pressure", critical * 1e3, 1e-3),
        ):
            value = cfd.get(key) if cfd["status"] == "converged" else None
            shown = f"{value * scale:.3g} ± {cfd['uncertainty'][key] * scale:.2g}" if value else "no result"
            rows.append([number, label, f"{truth * scale:.3g}", shown, off(value, truth)])

    walls, taps = [], []
    for row, point in zip(tapped, summaries[4]["points"][1:], strict=True):
        case = bench.work / "falat-4" / point["cfd"]["case"]
        with np.load(case / "fields.npz") as fields:
            walls.append((Grid.load(case / "grid.npz").column_x * 1e3, fields["p"][:, -1] / 1e3))
        errors = [off(float(np.interp(x, *walls[-1])), row[column]) for x, column in TAPS.items()]
        drawn = off(point["cfd"].get("ejection_coefficient"), row["omega_percent"] / 100)
        taps.append([f"{row['p_outlet_kPa']:.0f}", point["cfd"]["status"].replace("_", " "), drawn, *errors])

    def draw(figure: "Figure") -> None:
        curve, *axes = figure.subplots(2, 2).flat
        for number, summary in summaries.items():
            _draw_sweep(curve, sweeps[number], summary, "o" if number == 4 else "s", f"series {number}")
        curve.set(xlabel="Back pressure (kPa)", ylabel="Ejection coefficient", ylim=(0, None))
        curve.legend(fontsize=8)
        for ax, row, (x, wall) in zip(axes, tapped, walls, strict=True):
            ax.plot(x, wall, color=COLOURS["cfd"], label="CFD")
            ax.plot(
                list(TAPS), [row[column] for column in TAPS.values()], "o", color="black", label="Measured"
            )
            ax.set(
                title=f"Series 4 at {row['p_outlet_kPa']:.0f} kPa",
                xlim=(-40, 200),
                xlabel="From the mixer's entry (mm)",
                ylabel="Wall pressure (kPa)",
            )
        axes[0].legend()

    return "\n\n".join(
        [
            table(["Series", "", "Measured", "CFD", "Error"], rows),
            table(["Back pressure (kPa)", "CFD", "Error in n", *(f"Tap at {x:g} mm" for x in TAPS)], taps),
            bench.figure("falat", "The characteristic and the wall pressure", draw, (9.0, 6.4)),
        ]
    )


def _draw_sweep(
    ax: Any, sweep: list[dict[str, float]], summary: dict[str, Any], marker: str, name: str
) -> None:
    measured = [row["p_outlet_kPa"] for row in sweep], [row["omega_percent"] / 100 for row in sweep]
    ax.plot(*measured, marker, color="black", markersize=2.5, label=f"Measured, {name}")
    search = summary["points"][0]["cfd"]["critical_search"]
    runs = [(probe["back_pressure"], probe) for probe in search["probes"] if probe["grid"] == search["grid"]]
    runs += [(point["back_pressure"], point["cfd"]) for point in summary["points"][1:]]
    pairs = sorted(
        (back / 1e3, run["ejection_coefficient"]) for back, run in runs if run["status"] == "converged"
    )
    ax.plot(
        *zip(*pairs, strict=True), marker, color=COLOURS["cfd"], markerfacecolor="none", label=f"CFD, {name}"
    )
