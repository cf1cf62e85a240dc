"""Gases by name, from CoolProp. It takes seconds to import, so that waits for the first name."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from jetproof.solvers1d.coolprop import Composition, canonical_name, fluid_state, saturation_temperature
from jetproof.solvers1d.cubic import CriticalPoint, EquationOfState
from jetproof.solvers1d.errors import ModelError
from jetproof.solvers1d.gas.types import Gas, GasStream

# A pressure and a temperature copied from a saturation table miss the curve by their rounding.
SATURATION_ROUNDING = 1.0


def named_gas(shares: Mapping[str, float], pressure: float, temperature: float) -> Gas:
    """From mole fractions. The constants are the ideal gas's at this temperature."""
    composition: dict[str, float] = {}
    for name, share in shares.items():
        composition[canonical_name(name)] = composition.get(canonical_name(name), 0.0) + share
    parts = tuple(sorted(composition.items()))
    _refuse_liquid(parts, pressure, temperature)
    gas_constant = 8.314462618 / sum(share * _pure(name).molar_mass() for name, share in parts)
    cp = ideal_cp(parts, temperature)
    gas = Gas(cp / (cp - gas_constant), gas_constant, viscosity(parts, pressure, temperature), parts)
    compressibility(GasStream(gas, pressure, temperature))
    return gas


def _pure(name: str) -> Any:
    return fluid_state(((name, 1.0),), "gas")


def _refuse_liquid(composition: Composition, pressure: float, temperature: float) -> None:
    # Raoult's law: a mixture is at its dew point when its parts' shares of their vapour pressures add up to 1.
    load = 0.0
    for name, share in composition:
        state, warm = fluid_state(((name, 1.0),)), temperature + SATURATION_ROUNDING
        if temperature < state.Ttriple() - SATURATION_ROUNDING and len(composition) == 1:
            raise ModelError(
                f"{name} is known only above {state.Ttriple() - 273.15:.1f} °C; raise the temperature",
                key="temperature",
            )
        if state.Ttriple() < warm < state.T_critical():
            state.update(_inputs("QT"), 1.0, warm)
            load += share * pressure / state.p()
    if load <= 1:
        return
    if len(composition) > 1:
        raise ModelError(
            "this mixture would be partly liquid here; raise the temperature or lower the pressure",
            key="temperature",
        )
    name = composition[0][0]
    boiling = saturation_temperature(name, pressure)
    limit = boiling or _pure(name).T_critical()
    raise ModelError(
        f"{name} is a liquid at {pressure / 1e5:.5g} bar and {temperature - 273.15:.1f} °C, and a gas only from "
        f"{limit - 273.15:.1f} °C; raise the temperature, or use kind: liquid_jet_pump",
        key="temperature",
    )


def _inputs(pair: str) -> int:
    from CoolProp import CoolProp

    return int(getattr(CoolProp, f"{pair}_INPUTS"))


def ideal_cp(composition: Composition, temperature: float) -> float:
    heat = mass = 0.0
    for name, share in composition:
        state = _pure(name)
        state.update(_inputs("DmolarT"), 1e-6, temperature)
        heat, mass = heat + share * state.cp0molar(), mass + share * state.molar_mass()
    return heat / mass


def viscosity(composition: Composition, pressure: float, temperature: float) -> float:
    """Herning and Zipperer's mean at partial densities; Yoon and Thodos's estimate where CoolProp has none."""
    values, weights = [], []
    for name, share in composition:
        state = _pure(name)
        try:
            state.update(_inputs("DmolarT"), share * pressure / (8.314462618 * temperature), temperature)
            value = state.viscosity()
        except ValueError:
            value = np.nan
        if not 1e-6 < value < 2e-4:
            reduced = temperature / state.T_critical()
            scale = (
                2173.424
                * state.T_critical() ** (1 / 6)
                * (1e3 * state.molar_mass()) ** -0.5
                * state.p_critical() ** (-2 / 3)
            )
            value = (
                (
                    46.1 * reduced**0.618
                    - 20.4 * np.exp(-0.449 * reduced)
                    + 19.4 * np.exp(-4.058 * reduced)
                    + 1
                )
                * 1e-8
                / scale
            )
        values.append(value)
        weights.append(share * state.molar_mass() ** 0.5)
    return float(np.average(values, weights=weights))


def compressibility(stream: GasStream) -> float:
    """Z by CoolProp's reference equation of state; 1 for a gas given by constants."""
    if not stream.gas.composition:
        return 1.0
    try:
        state = fluid_state(stream.gas.composition, "gas")
        state.update(_inputs("PT"), stream.pressure, stream.temperature)
    except ValueError as error:
        raise ModelError(
            f"CoolProp has no gas state for this fluid here ({error}); give its constants instead"
        ) from None
    return float(stream.pressure / (state.rhomass() * stream.gas.gas_constant * stream.temperature))


def perfect_state(stream: GasStream) -> EquationOfState:
    """The perfect gas that has the stream's k, and its true density at the inlet."""
    gas, z = stream.gas, compressibility(stream)
    constant, cp = (
        _rounded((z * gas.gas_constant, z * gas.cp)) if gas.composition else (gas.gas_constant, gas.cp)
    )
    return EquationOfState(constant, (cp,), (gas.viscosity,))


@cache
def peng_robinson(motive: GasStream, suction: GasStream) -> EquationOfState:
    """For one named gas in both streams, with cp fitted over the temperatures that its expansion passes.

    A mixture is one fluid with the mole-weighted critical constants of its parts (Kay's rule).
    """
    gas, parts = motive.gas, motive.gas.composition
    coldest = min(
        motive.temperature * (0.4 * suction.pressure / motive.pressure) ** (1 - 1 / gas.k),
        0.85 * suction.temperature,
    )
    temperatures = np.linspace(coldest, 1.02 * max(motive.temperature, suction.temperature), 12)
    cp = polynomial.polyfit(temperatures, [ideal_cp(parts, t) for t in temperatures], 1)
    constants = np.array(
        [[(s := _pure(name)).T_critical(), s.p_critical(), s.acentric_factor()] for name, _ in parts]
    )
    critical = CriticalPoint(*_rounded(np.array([share for _, share in parts]) @ constants))
    return EquationOfState(gas.gas_constant, _rounded(cp), (suction.gas.viscosity,), critical)


def _rounded(values: Any) -> tuple[float, ...]:
    """So that the last bits of a fit, which differ between machines, do not rename a case."""
    return tuple(float(f"{value:.7g}") for value in values)
