"""The losses of a liquid jet pump's parts. Every function takes numbers or arrays alike."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from jetproof.solvers1d.liquid.types import Liquid
from jetproof.solvers1d.pump import PumpGeometry

# What a suction chamber loses beyond a bare nozzle, so that K is the usual 0.1 at Re = 5e5.
CHAMBER_LOSS = 0.075
# Slope of a shear layer's outer edge, and the length of a jet's core in its diameters, in still liquid.
SPREAD, CORE_LENGTH = 0.16, 6.0
# d(1/s)/d(x/D), where s is the velocity's scatter over the section in mean velocities. It is the decay of a
# tube's first Bessel mode under a round jet's eddy viscosity (excess velocity x half-width / 35).
DECAY = 1.46


@dataclass(frozen=True)
class Contraction:
    """A smooth inlet, whose pressure drop is (1 + K) rho v²/2 = quadratic v² + layer v^1.5 + linear v."""

    quadratic: float
    layer: float
    linear: float

    @classmethod
    def of(
        cls, liquid: Liquid, diameter: float, factor: float, measured: float | None, extra: float = 0.0
    ) -> "Contraction":
        """K = extra + 0.007 + 13.2 / sqrt(Re) + 130 / Re on the hydraulic diameter, unless it is measured.

        That is 1/C² - 1 of the ISO 5167 long-radius nozzle, C = 0.9965 - 6.53 / sqrt(Re), as a series
        that stays finite in creeping flow.
        """
        half = liquid.density / 2
        if measured is not None:
            return cls(half * (1 + factor * measured), 0.0, 0.0)
        speed = liquid.viscosity / (liquid.density * diameter)
        return cls(
            half * (1 + factor * (extra + 0.007)),
            half * factor * 13.2 * math.sqrt(speed),
            half * factor * 130 * speed,
        )

    def drop(self, speed: Any) -> Any:
        return speed * (self.quadratic * speed + self.layer * speed**0.5 + self.linear)

    def speed(self, drop: Any) -> Any:
        """The inverse, for a drop above zero, by Newton's method in the root of the speed."""
        a, b, c = self.quadratic, self.layer, self.linear
        y = ((drop / a) ** 0.5) ** 0.5
        for _ in range(100):
            step = (((a * y + b) * y + c) * y - drop / y) / ((4 * a * y + 3 * b) * y + 2 * c)
            y = y - step
            if np.max(step / y) <= 1e-6:  # What is left after this step is its square.
                break
        return y * y


def friction_factor(reynolds: Any, relative_roughness: float) -> Any:
    """Darcy's, from creeping to fully rough flow, by Churchill's formula of 1977."""
    # The formula's high powers, by logarithms and squaring: a characteristic spends most of its time here.
    log = np.log(reynolds)
    turbulent = 2.457 * np.log(np.exp(0.9 * (math.log(7) - log)) + 0.27 * relative_roughness)
    both = (((turbulent**2) ** 2) ** 2) ** 2 + np.exp(16 * (math.log(37530) - log))
    return 8 * np.exp(np.log(np.exp(12 * (math.log(8) - log)) + 1 / (both * both**0.5)) / 12)


def developing_length(diameters: Any) -> Any:
    """The length of developed flow that loses as much as a tube's first `diameters`: 1 + (D/L)^(2/3) times it."""
    return diameters + diameters ** (1 / 3)


def unevenness_left(distance: Any, reach: Any, scatter: Any) -> Any:
    """The share of the entry's velocity scatter that is left after `distance`, in mixer diameters.

    A jet keeps its momentum until it has spread across the tube, which takes `reach`; then 1/s grows
    linearly. The cube root rounds the corner between the two.
    """
    return 1 / (1 + DECAY * scatter * (np.cbrt(distance**3 + reach**2 * reach) - reach))


@dataclass(frozen=True)
class Diffuser:
    """K = form + wall x friction factor, by Rennels and Hudson's conical diffuser.

    `mixing_length` is the length of mixer, in its diameters, that would gain as much from further mixing.
    """

    form: float
    wall: float
    sudden: float
    mixing_length: float

    @classmethod
    def of(cls, geometry: PumpGeometry) -> "Diffuser":
        from fluids.fittings import diffuser_conical

        length = geometry.diffuser_length / geometry.mixer_diameter
        ratio = geometry.outlet_diameter / geometry.mixer_diameter
        if length == 0 or ratio < 1 + 1e-6:
            return cls(0.0, length, 0.0, length)
        form, with_wall = (diffuser_conical(1.0, ratio, l=length, fd=factor) for factor in (0.0, 1.0))
        return cls(form, with_wall - form, (1 - ratio**-2) ** 2, length * (1 - ratio**-4) / (4 * (ratio - 1)))

    def loss(self, friction: Any, scatter_squared: Any) -> Any:
        """An uneven stream loses more, by its kinetic energy factor, but no more than at a sudden step."""
        form = np.minimum(self.form * (1 + 3 * scatter_squared), max(self.form, self.sudden))
        return form + self.wall * friction
