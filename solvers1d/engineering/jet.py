"""An integral model of a jet that mixes in a tube, at constant density. Lengths are in tube radii.

    core            a shear layer with Schlichting's profile f = (1 − ξ^1.5)² eats into the jet
    similar         the same profile, from the axis; the outer stream still obeys Bernoulli
    wall to wall    what unevenness is left decays as the tube's first diffusion mode

Until the layer meets the wall it widens by Abramovich's law, db/dx = c Δu / (u_jet + u_outer), and mass and
momentum give the rest. After that an eddy viscosity from the jet and one from the wall wear it down.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

CORE_SPREADING, SIMILAR_SPREADING = 0.27, 0.22
JET_VISCOSITY = 0.0256  # times the excess speed and the half-width (Schlichting)
PIPE_VISCOSITY = 0.07  # times the friction speed and the radius (Hinze)
FIRST_MODE = 3.8317**2
HALF_WIDTH = 0.441
PROFILE_OVERLAP = 0.134416  # the mean of f (1 − f) across the layer

# Over the jet's whole width, the area means of f and f², by the core's share of that width.
_CORE = np.linspace(0, 1, 41)
_MEAN = _CORE**2 + 2 * (1 - _CORE) * (0.45 * _CORE + 0.128571 * (1 - _CORE))
_SQUARE = _CORE**2 + 2 * (1 - _CORE) * (0.315584 * _CORE + 0.066758 * (1 - _CORE))
_SHAPE = _SQUARE / _MEAN
_DEVIATION = math.sqrt(_SQUARE[0] - _MEAN[0] ** 2)
_STEPS = np.linspace(0, 1, 61) ** 1.5


@dataclass(frozen=True)
class Mixing:
    """Along x from the nozzle's exit: the speed's standard deviation and the speed at the wall, over the mean."""

    x: Array
    unevenness: Array
    wall_speed: Array
    reaches_wall: float


def decay_rates(friction: float, rate: float) -> tuple[float, float]:
    """a and b in ds/dx = −a s² − b s, for the unevenness s of a profile that fills the tube."""
    return (
        rate * FIRST_MODE * JET_VISCOSITY * HALF_WIDTH / _DEVIATION,
        FIRST_MODE * PIPE_VISCOSITY * math.sqrt(friction / 8),
    )


def mix(area_ratio: float, speed_ratio: float, length: float, friction: float, rate: float) -> Mixing:
    """`speed_ratio` is outer over jet. `rate` multiplies the spreading, for compressibility and density."""
    m = min(max(speed_ratio, 0.0), 0.995)
    mean = m + area_ratio * (1 - m)
    outer = m - _STEPS * _fall_to_wall(area_ratio, m)
    excess, width, core, square = _profile(area_ratio, m, outer)
    count = max(2, int(np.argmax(width >= 1)) + 1) if (width >= 1).any() else len(width)
    outer, excess, width, core, square = (values[:count] for values in (outer, excess, width, core, square))
    growth = (
        rate
        * np.where(core > 0, CORE_SPREADING, SIMILAR_SPREADING)
        * excess
        / (excess + 2 * np.maximum(outer, 0))
    )
    x = np.concatenate(
        [[0.0], np.cumsum(2 * np.maximum(np.diff(width * (1 - core)), 1e-9) / (growth[1:] + growth[:-1]))]
    )
    unevenness = np.sqrt(np.maximum(square - (mean - outer) ** 2, 0)) / mean
    a, b = decay_rates(friction, rate)
    further = np.linspace(0, max(length - x[-1], 0.1), 25)[1:]
    fade = np.exp(-b * further)
    left = fade / (1 + a / b * unevenness[-1] * (1 - fade))
    return Mixing(
        np.concatenate([x, x[-1] + further]),
        np.concatenate([unevenness, unevenness[-1] * left]),
        np.concatenate([outer / mean, 1 - (1 - outer[-1] / mean) * left]),
        float(x[-1]),
    )


def _profile(area_ratio: float, m: float, outer: Array) -> tuple[Array, Array, Array, Array]:
    """Excess speed, width, the core's share of it, and the mean squared excess, at these outer speeds."""
    flux = m + area_ratio * (1 - m) - outer
    # Where the outer stream turns back, the pressure stays level.
    pressure = (m**2 - np.maximum(outer, 0) ** 2) / 2
    square = m**2 + area_ratio * (1 - m**2) - pressure - outer**2 - 2 * outer * flux
    in_core = np.sqrt(1 - 2 * pressure) - outer
    shape = square / (flux * in_core)
    core = np.interp(shape, _SHAPE, _CORE)
    excess = np.where(core > 0, in_core, np.maximum(square, 1e-12) / (flux * _SHAPE[0]))
    return excess, np.sqrt(flux / (excess * np.interp(core, _CORE, _MEAN))), core, square


def _fall_to_wall(area_ratio: float, m: float) -> float:
    """How far the outer stream slows before the layer meets the wall, found by narrowing a scan."""
    low, high = 0.0, m + 1.5 * math.sqrt(area_ratio)
    for _ in range(2):
        falls = np.linspace(low, high, 33)
        width = _profile(area_ratio, m, m - falls)[1]
        beyond = max(1, int(np.argmax(width >= 1))) if (width >= 1).any() else 32
        low, high = falls[beyond - 1], falls[beyond]
    return float(np.interp(1.0, width[beyond - 1 : beyond + 1], [low, high]))


def diffuser_mixing(
    unevenness: float, widening: float, length: float, friction: float, rate: float
) -> tuple[float, float]:
    """What mixing in a cone loses beyond mixing before it, over the inlet's dynamic pressure; and the peak unevenness.

    Slowing down makes a profile more uneven, because each streamline keeps its total pressure, and what is
    then mixed out is lost. `widening` is the outlet's over the inlet's diameter.
    """
    a, b = decay_rates(friction, rate)
    steps, s, peak, loss = 12, unevenness, unevenness, 0.0
    for step in range(steps):
        before, after = (1 + (widening - 1) * (step + share) / steps for share in (0, 1))
        # Past an unevenness of 1 the slow streamlines stand still, and slow down no further.
        s = min(s * (after / before) ** 4, max(s, 1.0))
        fade = math.exp(-b * length / steps / after)
        mixed = s * fade / (1 + a / b * s * (1 - fade))
        s, peak, loss = mixed, max(peak, mixed), loss + (s**2 - mixed**2) / after**4
    return max(loss + s**2 / widening**4 - unevenness**2, 0.0), peak
