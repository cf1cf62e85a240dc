"""A dimensioned section of the flow passage, in millimetres, as DXF and as PDF."""

import math
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from jetproof.geometry.contour import Array, Contour

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MM = 1e3


@dataclass(frozen=True)
class Dimension:
    """A length from `start` to `end`, or a diameter `end` across at x = `start`.

    Its line lies at `place`: a height for a length, an x for a diameter. `detail` ones belong to the nozzle.
    """

    start: float
    end: float
    place: float
    diameter: bool = False
    detail: bool = False

    @property
    def text(self) -> str:
        value = f"{self.end if self.diameter else self.end - self.start:.3f}".rstrip("0").rstrip(".")
        return f"Ø{value}" if self.diameter else value

    @property
    def anchors(self) -> tuple[tuple[float, float], tuple[float, float]]:
        if self.diameter:
            return (self.start, -self.end / 2), (self.start, self.end / 2)
        return (self.start, 0.0), (self.end, 0.0)


def outlines(contour: Contour) -> list[Array]:
    """Both halves of the outer wall and of the central pipe's section."""
    traced = {}
    for name, (radius, end) in contour.walls().items():
        x = contour.samples(contour.inlet, end)
        traced[name] = np.stack([x, radius(x)], axis=1) * MM
    pipe = np.vstack([traced["bore"], traced["sleeve"][::-1], traced["bore"][:1]])
    return [line * [1, side] for line in (traced["wall"], pipe) for side in (1, -1)]


def dimensions(contour: Contour) -> list[Dimension]:
    c, g = contour, contour.geometry
    half, step = max(g.chamber_diameter, g.outlet_diameter) / 2, 0.035 * (c.diffuser_end - c.inlet)
    pitch, below = 0.28 * g.chamber_diameter, -g.chamber_diameter / 2

    def length(start: float, end: float, place: float, *, detail: bool = False) -> Dimension:
        return Dimension(start * MM, end * MM, place * MM, detail=detail)

    def diameter(x: float, size: float, place: float, *, detail: bool = False) -> Dimension:
        return Dimension(x * MM, size * MM, place * MM, diameter=True, detail=detail)

    every = [
        length(-g.entry_length, 0, half + step),
        length(0, c.mixer_end, half + step),
        length(c.mixer_end, c.diffuser_end, half + step),
        length(c.inlet, c.diffuser_end, half + 2 * step),
        diameter(c.inlet, g.chamber_diameter, c.inlet - step),
        diameter(0.75 * c.mixer_end, g.mixer_diameter, 0.75 * c.mixer_end),
        diameter(c.diffuser_end, g.outlet_diameter, c.diffuser_end + step),
        length(c.nozzle_start, c.throat, below - 0.4 * pitch, detail=True),
        length(c.throat, c.nozzle_exit, below - 0.8 * pitch, detail=True),
        length(c.nozzle_exit, 0, below - 0.4 * pitch, detail=True),
        diameter(c.inlet, g.nozzle_inlet_diameter, c.inlet + 0.3 * g.mixer_diameter, detail=True),
        diameter(c.inlet, 2 * float(c.sleeve(c.inlet)), c.inlet + 0.62 * g.mixer_diameter, detail=True),
        diameter(c.nozzle_exit, g.pipe_exit_diameter, c.nozzle_exit + 0.5 * pitch, detail=True),
        diameter(c.nozzle_exit, 2 * float(c.sleeve(c.nozzle_exit)), c.nozzle_exit + pitch, detail=True),
    ]
    if g.throat_diameter:
        every.append(diameter(c.throat, g.throat_diameter, c.throat, detail=True))
    return [item for item in every if item.diameter or item.end > item.start]


def notes(contour: Contour, title: str, standing: str) -> list[str]:
    g = contour.geometry
    lines = [
        " ".join(title.split())[:100],
        *textwrap.wrap(standing, 150),
        "Dimensions in mm. Only the flow passage is shown: wall thickness, flanges and pressure "
        "rating are not designed.",
        f"The {'suction' if g.nozzle == 'annular' else 'motive'} stream takes the central pipe. "
        f"Lip {g.lip_thickness * MM:.4g} thick. Curved walls follow contour.csv.",
        f"Walls were modelled with a roughness of {g.roughness * 1e6:.3g} µm."
        if g.roughness
        else "Walls were modelled as smooth.",
    ]
    if g.diffuser_length:
        lines.append(f"Diffuser half angle {math.degrees(g.diffuser_half_angle):.2f}°.")
    return lines


def write_dxf(contour: Contour, path: Path, title: str, standing: str) -> None:
    """At full size. `standing` says what is known of this design, so that the sheet does not travel without it."""
    from ezdxf.filemanagement import new

    document = new("R2010", setup=["linetypes"], units=4)
    for name, colour in (("CONTOUR", 7), ("AXIS", 1), ("DIMENSIONS", 3), ("NOTES", 7)):
        document.layers.add(name, color=colour)
    sheet, size = document.modelspace(), 0.045 * contour.geometry.chamber_diameter * MM
    style = document.dimstyles.add("JETPROOF")
    style.update_dxf_attribs(
        {
            "dimtxt": size,
            "dimasz": size,
            "dimgap": size / 3,
            "dimexe": size / 2,
            "dimtad": 1,
            "dimdec": 3,
            "dimzin": 8,
            "dimdsep": ord("."),
        }
    )
    for line in outlines(contour):
        sheet.add_lwpolyline(line.tolist(), dxfattribs={"layer": "CONTOUR"})
    ends = (contour.inlet * MM - 2 * size, 0), (contour.diffuser_end * MM + 2 * size, 0)
    sheet.add_line(*ends, dxfattribs={"layer": "AXIS", "linetype": "CENTER"})
    for item in dimensions(contour):
        sheet.add_linear_dim(
            (item.place, 0) if item.diameter else (0, item.place),
            *item.anchors,
            angle=90 if item.diameter else 0,
            text="%%c<>" if item.diameter else "<>",
            dimstyle="JETPROOF",
            dxfattribs={"layer": "DIMENSIONS"},
        ).render()
    top = -max(contour.geometry.chamber_diameter, contour.geometry.outlet_diameter) * MM
    for index, text in enumerate(notes(contour, title, standing)):
        sheet.add_text(
            text, height=size, dxfattribs={"layer": "NOTES", "insert": (ends[0][0], top - 1.8 * size * index)}
        )
    document.saveas(path)


def write_pdf(contour: Contour, path: Path, title: str, standing: str) -> None:
    """An A3 sheet: the whole pump, and the nozzle enlarged."""
    from matplotlib.figure import Figure
    from matplotlib.patches import Rectangle

    figure = Figure(figsize=(16.54, 11.69))
    figure.add_artist(Rectangle((0.02, 0.025), 0.96, 0.95, fill=False, linewidth=1))
    g, items = contour.geometry, dimensions(contour)
    whole, detail = figure.add_axes((0.04, 0.6, 0.92, 0.33)), figure.add_axes((0.04, 0.19, 0.92, 0.37))
    _view(whole, contour, [item for item in items if not item.detail], "Section along the axis")
    _view(detail, contour, [item for item in items if item.detail], "The nozzle, enlarged")
    width = g.chamber_diameter * MM
    detail.set(xlim=(contour.inlet * MM - 0.1 * width, 0.45 * width), ylim=(-0.8 * width, 0.55 * width))
    first, *rest = notes(contour, title, standing)
    figure.text(0.04, 0.165, first, fontsize=15, weight="bold", parse_math=False)
    figure.text(0.04, 0.155, "\n".join(rest), fontsize=10.5, va="top", linespacing=1.4, parse_math=False)
    figure.savefig(path)


def _view(ax: "Axes", contour: Contour, items: list[Dimension], title: str) -> None:
    lines = outlines(contour)
    for line in lines:
        ax.plot(*line.T, color="black", linewidth=1.2)
    for line in lines[2:]:
        ax.fill(*line.T, facecolor="#c8c8c8")
    ax.axhline(0, color="black", linewidth=0.4, linestyle=(0, (14, 3, 2, 3)))
    arrow = {
        "arrowstyle": "<|-|>",
        "color": "black",
        "linewidth": 0.5,
        "shrinkA": 0,
        "shrinkB": 0,
        "mutation_scale": 8,
    }
    for item in items:
        tips = [(item.place, y) if item.diameter else (x, item.place) for x, y in item.anchors]
        for anchor, tip in zip(item.anchors, tips, strict=True):
            ax.plot(*zip(anchor, tip, strict=True), color="black", linewidth=0.3)
        ax.annotate("", tips[0], tips[1], arrowprops=arrow)
        ax.annotate(
            item.text,
            ((tips[0][0] + tips[1][0]) / 2, (tips[0][1] + tips[1][1]) / 2),
            xytext=(-8, 0) if item.diameter else (0, 7),
            textcoords="offset points",
            rotation=90 if item.diameter else 0,
            ha="center",
            va="center",
            fontsize=10,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5},
        )
    ax.set_title(title, pad=22)
    ax.set_aspect("equal")
    ax.set_axis_off()
