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


def _series(bench: Bench, number: int, *, blunt: bool) -> tuple[dict[str, Any], list[str]]:
    """The summary, and a row of the table. A blunt nozzle has the outer diameter of the data at its very tip."""
    sweep = falat_rig.series(bench)[number]
    mean, critical = falat_rig.plateau(sweep)
    assert critical
    study = falat_rig.sections(bench, mean | {"p_outlet_kPa": sweep[0]["p_outlet_kPa"]})
    if blunt:
        size = bench.rows("falat2018_geometry.csv")[0]
        lip = (size["nozzle_outlet_external_d_mm"] - size["nozzle_exit_d_mm"]) / 2
        study["geometry"]["lip_thickness"] = f"{lip:.4g} mm"
        study["cfd"] = {"grids": ["coarse", "medium"]}
    elif number == 4:
        study["points"] = [falat_rig.sections(bench, row) for row in sweep if row["row"] in TAPPED_ROWS]
    summary = bench.run(bench.study(f"falat-{number}{'-blunt' * blunt}", "gas_jet_pump", study))
    cfd = summary["points"][0]["cfd"]
    truths = {
        "motive_mass_flow": mean["m_motive_g_s"] / 1e3,
        "ejection_coefficient": mean["omega_percent"] / 100,
        "critical_back_pressure": critical * 1e3,
    }
    errors = [
        f"{off(cfd[key], truth)} ± {100 * cfd['uncertainty'][key] / truth:.1f}"
        if cfd["status"] == "converged" and key in cfd
        else "no result"
        for key, truth in truths.items()
    ]
    return summary, [str(number), "blunt" if blunt else "thin", cfd["grid"], *errors]


def compare(bench: Bench) -> str:
    sweeps = falat_rig.series(bench)
    tapped = [row for row in sweeps[4] if row["row"] in TAPPED_ROWS]
    runs = {
        (number, blunt): _series(bench, number, blunt=blunt) for blunt in (False, True) for number in (4, 5)
    }
    summaries = {number: runs[number, False][0] for number in (4, 5)}
    rows = [row for _, row in runs.values()]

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
            table(
                ["Series", "Lip", "Finest grid", "Motive flow", "Plateau n", "Critical back pressure"], rows
            ),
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
