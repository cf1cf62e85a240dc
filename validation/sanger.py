"""The liquid models and CFD against Sanger's water jet pumps, at given flows."""

from typing import TYPE_CHECKING, Any

import numpy as np

from jetproof.postprocess.page import COLOURS, LABELS
from validation.common import Bench, Row, off, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FOOT = 0.3048 * 9.80665 * 998.2  # of water, in Pa
MODELS = "ideal", "losses", "cfd"


def _sections(row: Row) -> dict[str, Any]:
    mixer = row["throat_d_in"]
    sizes = {
        "nozzle_diameter": mixer * row["area_ratio_nozzle_over_throat"] ** 0.5,
        "mixer_diameter": mixer,
        "mixer_length": mixer * row["throat_length_diameters"],
        "nozzle_spacing": mixer * row["nozzle_spacing_diameters"],
    }
    return {
        "motive": {"fluid": "Water", "temperature": "20 degC", "flow": f"{row['Q_motive_USgpm']} gpm"},
        "suction": {"pressure": f"{row['p_suction_psia']} psi", "flow": f"{row['Q_suction_USgpm']} gpm"},
        "geometry": {key: f"{size:.6g} inch" for key, size in sizes.items()},
    }


def compare(bench: Bench) -> str:
    rows = bench.rows("sanger1968_water_jet_pump.csv")
    first, *rest = map(_sections, rows)
    study = first | {"cfd": {"point_grids": ["coarse", "medium", "fine"]}, "points": rest}
    points = bench.run(bench.study("sanger", "liquid_jet_pump", study))["points"]
    measured = np.array([row["head_rise_H5_minus_H2_ft"] * FOOT for row in rows])
    rises = {
        model: np.array(
            [
                p[model]["total_pressure_rise"] if p[model]["status"] in ("solved", "converged") else np.nan
                for p in points
            ]
        )
        for model in MODELS
    }
    ratios = [row["Q_suction_USgpm"] / row["Q_motive_USgpm"] for row in rows]
    lines = [
        [
            row["area_ratio_nozzle_over_throat"],
            f"{ratios[i]:.2f}",
            f"{measured[i] / 1e3:.1f}",
            *(off(rises[m][i], measured[i]) for m in MODELS),
        ]
        for i, row in enumerate(rows)
    ]
    lines.append(
        ["Mean error", "", "", *(f"{100 * np.abs(rises[m] / measured - 1).mean():.1f} %" for m in MODELS)]
    )

    def draw(figure: "Figure") -> None:
        areas = np.array([row["area_ratio_nozzle_over_throat"] for row in rows])
        for ax, area in zip(figure.subplots(1, 2), np.unique(areas), strict=True):
            x = np.array(ratios)[areas == area]
            for model in MODELS:
                ax.plot(x, rises[model][areas == area] / 1e3, ".-", color=COLOURS[model], label=LABELS[model])
            ax.plot(x, measured[areas == area] / 1e3, "x", color="black", label="Measured")
            ax.set(
                title=f"Area ratio {area}",
                xlabel="Flow ratio",
                ylabel="Rise in total pressure (kPa)",
                ylim=(0, None),
            )
        ax.legend()

    header = ["Area ratio", "Flow ratio", "Measured rise (kPa)", "`ideal`", "`losses`", "CFD"]
    return f"{table(header, lines)}\n\n{bench.figure('sanger', 'Head rise against flow ratio', draw, (8.0, 3.4))}"
