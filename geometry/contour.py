"""The walls of the flow passage as radii along the axis. The mesh, the drawing and the solid all use this.

  wall  ‾‾‾‾‾‾‾--..__                                   ___...---‾‾‾‾‾‾‾‾‾‾
sleeve  ‾‾‾‾‾‾--..__ ‾‾--.._______________________..--‾‾
  bore  ‾‾‾‾‾‾--..__‾| lip
  axis  + - - - - - -+- - - -+- - - - - - - - - - +- - - - - - - -+- - - - +
      inlet     nozzle_exit  0                mixer_end     diffuser_end  outlet
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jetproof.solvers1d.errors import ModelError
from jetproof.solvers1d.pump import PumpGeometry, smooth_step

Array = NDArray[np.float64]

TAIL_DIAMETERS = 3.0


@dataclass(frozen=True)
class Contour:
    geometry: PumpGeometry

    @property
    def nozzle_exit(self) -> float:
        return 0.0 - self.geometry.nozzle_spacing

    @property
    def throat(self) -> float:
        return self.nozzle_exit - self.geometry.divergent_length

    @property
    def nozzle_start(self) -> float:
        return self.throat - self.geometry.convergent_length

    @property
    def inlet(self) -> float:
        """Both streams enter through straight pipe, so that they arrive parallel to the axis."""
        return min(self.nozzle_start, -self.geometry.entry_length) - 0.75 * self.geometry.mixer_diameter

    @property
    def mixer_end(self) -> float:
        return self.geometry.mixer_length

    @property
    def diffuser_end(self) -> float:
        return self.mixer_end + self.geometry.diffuser_length

    @property
    def outlet(self) -> float:
        """Where the back pressure acts. Without a diffuser a tail pipe would only lengthen the mixer."""
        diameters = TAIL_DIAMETERS if self.geometry.diffuser_length else 0.25
        return self.diffuser_end + diameters * self.geometry.outlet_diameter

    @property
    def stations(self) -> list[float]:
        """Every x at which a wall changes its form, in order."""
        every = (
            self.inlet,
            self.nozzle_start,
            -self.geometry.entry_length,
            self.throat,
            self.nozzle_exit,
            0.0,
            self.mixer_end,
            self.diffuser_end,
            self.outlet,
        )
        return sorted(set(every))

    def wall(self, x: ArrayLike) -> Array:
        g, x = self.geometry, np.asarray(x, dtype=float)
        widening = np.clip((x - self.mixer_end) / g.diffuser_length, 0, 1) if g.diffuser_length else 0.0
        entry = np.vectorize(g.entry_diameter, otypes=[float])(x)
        return (entry + widening * (g.outlet_diameter - g.mixer_diameter)) / 2

    def bore(self, x: ArrayLike) -> Array:
        """Inside of the central pipe, up to the nozzle's exit."""
        g, x = self.geometry, np.asarray(x, dtype=float)
        narrowest = g.throat_diameter or g.pipe_exit_diameter
        upstream = smooth_step(np.clip((self.throat - x) / g.convergent_length, 0, 1))
        downstream = np.clip((x - self.throat) / g.divergent_length, 0, 1) if g.divergent_length else 0.0
        growth = upstream * (g.nozzle_inlet_diameter - narrowest) + downstream * (
            g.pipe_exit_diameter - narrowest
        )
        return (narrowest + growth) / 2

    def sleeve(self, x: ArrayLike) -> Array:
        """Outside of the central pipe. Its wall thickens from the lip to a twentieth of the inlet's bore."""
        g, x = self.geometry, np.asarray(x, dtype=float)
        tip = g.pipe_exit_diameter / 2 + g.lip_thickness
        body = max(tip, g.nozzle_inlet_diameter / 2 + max(g.lip_thickness, 0.05 * g.nozzle_inlet_diameter))
        share = np.clip((self.nozzle_exit - x) / (self.nozzle_exit - self.nozzle_start), 0, 1)
        return tip + (body - tip) * smooth_step(share)

    def check(self) -> None:
        """Refuses a ring passage that is tighter upstream than the 1-D models assume anywhere."""
        g = self.geometry
        x = np.linspace(self.inlet, self.nozzle_exit, 200)
        ring = math.pi * (self.wall(x) ** 2 - self.sleeve(x) ** 2)
        if ring.min() < 0.95 * min(ring[-1], g.mixer_area):
            raise ModelError(
                f"the nozzle's body blocks the passage around it {-x[ring.argmin()] * 1e3:.4g} mm before the mixer; "
                "widen chamber_diameter, shorten entry_length or narrow nozzle_inlet_diameter",
                key="chamber_diameter",
            )

    def walls(self) -> dict[str, tuple[Callable[[ArrayLike], Array], float]]:
        """Each surface to be machined, with the x at which it ends. All begin at the inlet."""
        return {
            "wall": (self.wall, self.diffuser_end),
            "sleeve": (self.sleeve, self.nozzle_exit),
            "bore": (self.bore, self.nozzle_exit),
        }

    def samples(self, start: float, end: float, per_piece: int = 40) -> Array:
        """Positions that trace the walls between two stations, corners included."""
        corners = [x for x in self.stations if start <= x <= end]
        pieces = [np.linspace(a, b, per_piece + 1) for a, b in pairwise(corners)]
        return np.unique(np.concatenate(pieces))
