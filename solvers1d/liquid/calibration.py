"""Fit the losses model's factors to CFD or measured points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from jetproof.solvers1d.liquid.balance import Balance
from jetproof.solvers1d.liquid.coefficients import FACTORS, HANDBOOK, LossCoefficients
from jetproof.solvers1d.liquid.types import Array, Liquid, LiquidStream
from jetproof.solvers1d.pump import PumpGeometry

# Standard deviations: of a factor's logarithm, which holds those that the points say nothing about, and of
# an observed pressure, as a share of the jet's velocity head.
PRIOR, SCATTER = 0.6, 5e-4


@dataclass(frozen=True, kw_only=True)
class Observation:
    """Both pressures are total."""

    geometry: PumpGeometry
    motive: Liquid
    suction: LiquidStream
    motive_mass_flow: float
    suction_mass_flow: float
    outlet_total_pressure: float
    motive_pressure: float | None = None

    def misses(self, coefficients: LossCoefficients) -> list[float]:
        balance = Balance(self.geometry, self.motive, self.suction, "losses", coefficients)
        flows = (
            self.motive_mass_flow / self.motive.density,
            self.suction_mass_flow / self.suction.liquid.density,
        )
        q = balance.quantities(balance.state(*flows))
        head = self.motive.density / 2 * q["jet_velocity"] ** 2
        seen = {"outlet_total_pressure": self.outlet_total_pressure, "motive_pressure": self.motive_pressure}
        return [(q[key] - value) / head for key, value in seen.items() if value is not None]


def fit(observations: Sequence[Observation], start: LossCoefficients = HANDBOOK) -> LossCoefficients:
    """The factors that bring the model nearest to the points. Measured K values in `start` are kept."""

    def scaled(logarithms: Array) -> LossCoefficients:
        return replace(start, **dict(zip(FACTORS, np.exp(logarithms).tolist(), strict=True)))

    def residuals(logarithms: Array) -> list[float]:
        misses = [miss / SCATTER for seen in observations for miss in seen.misses(scaled(logarithms))]
        return [*logarithms / PRIOR, *misses]

    return scaled(least_squares(residuals, np.zeros(len(FACTORS)), bounds=(-2.9, 2.9)).x)
