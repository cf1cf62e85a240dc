"""The plant's system curve, a parabola through the duty point, and where each 1-D characteristic crosses it."""

from typing import Any

import numpy as np

from jetproof.postprocess.pump.view import MODELS_1D, PumpView


def system_curve(view: PumpView, pressure_at_no_flow: float) -> dict[str, Any]:
    design = view.design
    resistance = (design["back_pressure"] - pressure_at_no_flow) / design["duty"]["suction_mass_flow"] ** 2
    curve: dict[str, Any] = {"pressure_at_no_flow": pressure_at_no_flow, "resistance": resistance}
    for model in MODELS_1D:
        points = [(r["suction_mass_flow"], r["outlet_pressure"]) for r in view.characteristic(model)]
        flows, pressures = (np.array([point[i] for point in points]) for i in (0, 1))
        lack = pressure_at_no_flow + resistance * flows**2 - pressures
        # Beyond its last point a characteristic is level in flow, which is what interpolation makes of it.
        flow = float(np.interp(0.0, np.maximum.accumulate(lack), flows)) if points and lack[0] <= 0 else None
        pressure = None if flow is None else pressure_at_no_flow + resistance * flow**2
        curve[model] = {"suction_mass_flow": flow, "back_pressure": pressure}
    return curve
