"""Valve closure with column separation, against Bergant and Simpson's measurement."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from jetproof.postprocess.page import COLOURS, Plot
from jetproof.postprocess.report import save_plot
from jetproof.solvers1d.wave.pipe import SHUT, Array, Pipe

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DENSITY, GRAVITY, VISCOSITY, VAPOUR_HEAD = 998.2, 9.81, 1.0e-6, -10.1


def closure(rig: dict[str, float], reaches: int) -> tuple[Array, Array]:
    """Time, and the head at the valve above the pipe's inlet. The flow there falls linearly to zero."""
    speed, velocity, bore, weight = rig["wave_speed_m_s"], rig["V0_m_s"], rig["D_mm"] / 1e3, DENSITY * GRAVITY
    rise, flow = rig["valve_above_inlet_m"], DENSITY * speed * velocity
    blasius = 0.3164 * (velocity * bore / VISCOSITY) ** -0.25
    friction = blasius * rig["L_m"] / (reaches * bore * 2 * DENSITY * speed**2)
    tank, nodes = weight * rig["reservoir_head_m"], np.arange(reaches + 1.0)
    floor = weight * (VAPOUR_HEAD + rise * nodes / reaches)
    pipe = Pipe(tank - friction * flow**2 * nodes, flow, friction, floor)
    times, heads = np.arange(0, 0.25, rig["L_m"] / (reaches * speed)), []
    for time in times:
        left = flow * (1 - time / rig["closure_time_s"])
        if left > 0:  # A loss-free port at this pressure lets exactly that flow out.
            pipe.step(tank, 0.0, 2 * pipe.right[-2] - left, 0.0)
        else:
            pipe.step(tank, 0.0, 0.0, SHUT)
        heads.append(pipe.pressure[-1] / weight)
    return times, np.array(heads)


def compare(data: Path, out: Path) -> str:
    with (data / "waterhammer_rigs.csv").open(encoding="utf-8") as file:
        rig = {key: float(value) for key, value in next(csv.DictReader(file)).items()}
    measured = np.loadtxt(data / "bergant1999_v0.3_valve_head_keypoints.csv", delimiter=",", skiprows=1)

    def features(time: Array, head: Array) -> tuple[float, float]:
        return float(head[(time > 0.015) & (time < 0.05)].mean()), float(head[time < 0.2].max())

    wanted = features(measured[:, 0], measured[:, 1])
    rows = [f"| Measured | {wanted[0]:.1f} | {wanted[1]:.1f} |"]
    for reaches in (16, 50, 100, 200):
        pairs = zip(features(*closure(rig, reaches)), wanted, strict=True)
        cells = " | ".join(f"{got:.1f} ({100 * (got / true - 1):+.1f} %)" for got, true in pairs)
        rows.append(f"| {reaches} reaches | {cells} |")

    def draw(figure: "Figure") -> None:
        ax = figure.subplots()
        ax.plot(*closure(rig, 100), color=COLOURS["losses"], label="100 reaches")
        ax.plot(measured[:, 0], measured[:, 1], "o", color=COLOURS["measured"], label="Measured")
        ax.set(xlabel="Time (s)", ylabel="Head at the valve (m)")
        ax.legend()

    save_plot(Plot("bergant", "", draw), out / "bergant.png")
    return "\n".join(
        [
            "## Water hammer with column separation\n",
            "Bergant and Simpson (J. Hydraul. Eng. 125, 1999) shut a valve on a flow of 0.3 m/s. The heads "
            "are digitised from a figure of Zhou et al. (2018), by way of jlillywh/RTHYM-MOC, and are good "
            "to about 2 m. Nothing is fitted. Assumed: Blasius friction, a flow that falls linearly during "
            f"the closure, a vapour head of {VAPOUR_HEAD} m, and heads measured from the pipe's inlet. "
            "That datum puts the cavity at -8.1 m, near the measured -7.1 m. The peak is sensitive to it: "
            "with heads measured from the valve, 2.03 m higher, it comes out 14 % too high.\n",
            "| | First plateau (m) | Collapse peak (m) |\n| --- | --- | --- |",
            *rows,
            "\n![Head at the valve](validation/bergant.png)\n",
        ]
    )
