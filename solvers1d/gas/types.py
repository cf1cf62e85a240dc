"""What goes into a gas jet pump model and what comes out, in SI."""

from dataclasses import dataclass
from typing import Literal

NORMAL_PRESSURE = 101325.0
NORMAL_TEMPERATURE = 273.15


@dataclass(frozen=True)
class Gas:
    """A perfect gas. With a `composition` it is a real one, and the constants stand in for it.

    The composition pairs CoolProp's names with mole fractions.
    """

    k: float
    gas_constant: float
    viscosity: float
    composition: tuple[tuple[str, float], ...] = ()

    @property
    def cp(self) -> float:
        return self.k / (self.k - 1) * self.gas_constant

    @property
    def normal_density(self) -> float:
        """As a perfect gas at 0 °C and 101.325 kPa."""
        return NORMAL_PRESSURE / (self.gas_constant * NORMAL_TEMPERATURE)


@dataclass(frozen=True)
class GasStream:
    """An inlet's total state."""

    gas: Gas
    pressure: float
    temperature: float


@dataclass(frozen=True)
class GasPoint:
    """An operating point. The back pressure is static."""

    motive: GasStream
    suction: GasStream
    back_pressure: float


@dataclass(frozen=True, kw_only=True)
class Station:
    """The mean state of one stream in one plane."""

    pressure: float
    temperature: float
    density: float
    velocity: float
    mach: float
    total_pressure: float
    total_temperature: float


@dataclass(frozen=True, kw_only=True)
class GasFlow:
    """A solution. `nozzle` and `suction` lie in the nozzle's exit plane, `outlet` at the diffuser's end."""

    regime: Literal["subsonic", "choked_nozzle", "critical"]
    motive_mass_flow: float
    suction_mass_flow: float
    mixer_inlet_pressure: float
    nozzle: Station
    suction: Station
    mixer_outlet: Station
    outlet: Station
    efficiency: float

    @property
    def ejection_coefficient(self) -> float:
        return self.suction_mass_flow / self.motive_mass_flow


@dataclass(frozen=True, kw_only=True)
class GasRating:
    """A model's answer at one point. Unless the status is `solved` there is a reason and no flow."""

    status: Literal["solved", "reverse_flow", "no_solution"]
    flow: GasFlow | None = None
    reason: str | None = None
    shut_off_pressure: float | None = None
    critical_back_pressure: float | None = None
    critical_ejection_coefficient: float | None = None
    warnings: tuple[str, ...] = ()
