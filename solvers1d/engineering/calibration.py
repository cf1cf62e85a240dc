"""Fit the losses model's few factors to CFD or measured points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jetproof.solvers1d.engineering.correlations import BOUNDS, LossCoefficients
from jetproof.solvers1d.engineering.media import Inlet, NoState
from jetproof.solvers1d.engineering.rating import LossyPump
from jetproof.solvers1d.pump import PumpGeometry

# How far each factor is expected to stray from 1, as a standard deviation of its logarithm. These hold the
# factors that the points say nothing about, so that even one point can be fitted.
PRIOR = {"nozzle_flow": 0.05, "friction": 0.4, "mixing": 0.4, "diffuser": 0.8, "choking_area": 0.15}
EJECTION_SCATTER, MOTIVE_SCATTER = 0.005, 0.002
MAX_FOLDS = 5


@dataclass(frozen=True)
class Observation:
    motive: Inlet
    suction: Inlet
    geometry: PumpGeometry
    back_pressure: float
    ejection_coefficient: float
    motive_mass_flow: float | None = None
    weight: float = 1.0

    def predicted(self, coefficients: LossCoefficients) -> tuple[float, float | None]:
        """Ejection coefficient and motive flow. Past shut-off the first runs on below zero, to lead the fit back."""
        pump = LossyPump(self.motive, self.suction, self.geometry, coefficients)
        if balance := pump.at_back_pressure(self.back_pressure).balance:
            return balance.ejection, balance.entry.jet.flow
        try:
            shortfall = (self.back_pressure - pump.shut_off.outlet_pressure) / max(
                abs(self.back_pressure - self.suction.pressure), 1.0
            )
            return -max(shortfall, 0.0), pump.shut_off.entry.jet.flow
        except NoState:
            return 0.0, None


def fit(observations: Sequence[Observation]) -> LossCoefficients:
    from scipy.optimize import least_squares

    def coefficients(logarithms: Sequence[float]) -> LossCoefficients:
        return LossCoefficients(**dict(zip(PRIOR, np.exp(logarithms).tolist(), strict=True)))

    def residuals(logarithms: Sequence[float]) -> list[float]:
        values = [value / spread for value, spread in zip(logarithms, PRIOR.values(), strict=True)]
        for seen in observations:
            ejection, motive = seen.predicted(coefficients(logarithms))
            scale = max(seen.ejection_coefficient, 0.25) * EJECTION_SCATTER
            off = motive / seen.motive_mass_flow - 1 if motive and seen.motive_mass_flow else 0.0
            values += [
                seen.weight * (ejection - seen.ejection_coefficient) / scale,
                seen.weight * off / MOTIVE_SCATTER,
            ]
        return values

    def slopes(logarithms: np.ndarray) -> np.ndarray:
        # The step is wide, and inward at a bound, because the model's own tolerances make it a little rough.
        here, steps = np.array(residuals(logarithms.tolist())), np.diag(np.where(logarithms > 0, -2e-3, 2e-3))
        return np.array([(residuals((logarithms + step).tolist()) - here) / step.sum() for step in steps]).T

    low, high = (np.log([max(BOUNDS[key][side], 0.05) for key in PRIOR]) for side in (0, 1))
    best = least_squares(
        residuals,
        np.zeros(len(PRIOR)),
        slopes,
        (low + 1e-3, high - 1e-3),
        x_scale=list(PRIOR.values()),
        ftol=1e-3,
        max_nfev=25,
    )
    return LossCoefficients(**{key: round(value, 4) for key, value in vars(coefficients(best.x)).items()})


def left_out_predictions(observations: Sequence[Observation]) -> list[float] | None:
    """Each point's ejection coefficient from a fit that did not see it. None for a single point."""
    if len(observations) < 2:
        return None
    folds = min(len(observations), MAX_FOLDS)
    fits = [fit([seen for i, seen in enumerate(observations) if i % folds != fold]) for fold in range(folds)]
    return [max(seen.predicted(fits[i % folds])[0], 0.0) for i, seen in enumerate(observations)]
