"""A gas jet pump in rhoSimpleFoam."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jetproof.cases.dictionaries import Stage, write_dictionary, write_schemes, write_solution
from jetproof.cases.guess import Passage, Sketch, spread
from jetproof.cases.physics import Fields, FieldSetup, Findings, Physics, Throughput
from jetproof.geometry.grid import Array, Grid
from jetproof.solvers1d.gas.types import Gas, GasPoint, GasStream
from jetproof.solvers1d.pump import PumpGeometry

UNIVERSAL_GAS_CONSTANT = 8314.462618  # per kmol, as OpenFOAM has it
PRANDTL = 0.72
ENERGY_IMBALANCE = 2e-3

CONVECTION = {
    "div(phi,h)": "bounded Gauss limitedLinear 1",
    "div(phi,K)": "bounded Gauss linear",
    # First order here lets a nozzle pass several per cent more than its choked flow.
    "div(phid,p)": "Gauss limitedLinear 1",
    "div(((rho*nuEff)*dev2(T(grad(U)))))": "Gauss linear",
}
PRESSURE_SOLVER = {
    "solver": "GAMG",
    "smoother": "DILU",
    "nCellsInCoarsestLevel": 50,
    "tolerance": 1e-12,
    "relTol": 0.05,
    "maxIter": 20,
}


@dataclass(frozen=True)
class PerfectGasFlow(Physics):
    """One perfect gas, `gas`, in both streams."""

    point: GasPoint
    gas: Gas

    @property
    def solver(self) -> str:
        return "rhoSimpleFoam"

    @property
    def supersonic(self) -> bool:
        return self.point.motive.pressure > 2.2 * self.point.suction.pressure

    def reynolds(self, geometry: PumpGeometry) -> float:
        motive, suction, gas = self.point.motive, self.point.suction, self.gas
        speed = (
            2 * gas.cp * motive.temperature * (1 - (suction.pressure / motive.pressure) ** (1 - 1 / gas.k))
        ) ** 0.5
        density = suction.pressure / (gas.gas_constant * suction.temperature)
        thrust = speed * min(
            density * speed * geometry.nozzle_area,
            _isentropic_choked_flux(gas, motive) * geometry.throat_area,
        )
        return float(
            (thrust * density / geometry.mixer_area) ** 0.5 * geometry.mixer_diameter / gas.viscosity
        )

    @property
    def pressure_limits(self) -> tuple[float, float]:
        """They catch overshoots while the flow settles, and must be idle at the end."""
        point = self.point
        return 0.02 * min(point.suction.pressure, point.back_pressure), 1.3 * point.motive.pressure

    @property
    def temperature_limits(self) -> tuple[float, float]:
        totals = self.point.motive.temperature, self.point.suction.temperature
        return 0.1 * min(totals), 1.3 * max(totals)

    def write_setup(self, case: Path, stage: Stage) -> None:
        gas = self.gas
        write_dictionary(
            case / "constant" / "thermophysicalProperties",
            {
                "thermoType": {
                    "type": "hePsiThermo",
                    "mixture": "pureMixture",
                    "transport": "const",
                    "thermo": "hConst",
                    "equationOfState": "perfectGas",
                    "specie": "specie",
                    "energy": "sensibleEnthalpy",
                },
                "mixture": {
                    "specie": {"molWeight": UNIVERSAL_GAS_CONSTANT / gas.gas_constant},
                    "thermodynamics": {"Cp": gas.cp, "Hf": 0.0},
                    "transport": {"mu": gas.viscosity, "Pr": PRANDTL},
                },
            },
        )
        coldest, hottest = self.temperature_limits
        limit = {"type": "limitTemperature", "selectionMode": "all", "min": coldest, "max": hottest}
        write_dictionary(case / "constant" / "fvOptions", {"temperatureLimits": limit})
        write_schemes(case, CONVECTION)
        lowest, highest = self.pressure_limits
        write_solution(case, stage, PRESSURE_SOLVER, {"transonic": True, "pMin": lowest, "pMax": highest})

    def fields(self) -> dict[str, FieldSetup]:
        point = self.point
        inlets = {"motive": point.motive, "suction": point.suction}
        # Without `psi`, OpenFOAM ignores gamma and takes the gas as incompressible.
        compressible = {"psi": "thermo:psi", "gamma": self.gas.k}
        pressure = {n: {"type": "totalPressure", "p0": s.pressure, **compressible} for n, s in inlets.items()}
        temperature = {
            name: {"type": "inletOutletTotalTemperature", "T0": stream.temperature, **compressible}
            for name, stream in inlets.items()
        }
        outlet = {"type": "fixedValue", "value": point.back_pressure}
        free = {"type": "zeroGradient"}
        return {
            "p": FieldSetup((1, -1, -2, 0), {**pressure, "outlet": outlet, "walls": free}),
            "T": FieldSetup((0, 0, 0, 1), {**temperature, "outlet": free, "walls": free}),
            "alphat": FieldSetup(
                (1, -1, -1, 0), {"walls": {"type": "compressible::alphatWallFunction", "Prt": 0.85}}
            ),
        }

    def guess(self, grid: Grid, geometry: PumpGeometry) -> Fields:
        motive, suction, gas = self.point.motive, self.point.suction, self.gas
        motive_flow, suction_flow = self._flows(geometry)
        total = motive_flow + suction_flow
        temperature = (motive_flow * motive.temperature + suction_flow * suction.temperature) / total
        speed = total * gas.gas_constant * temperature / (self.point.back_pressure * geometry.outlet_area)
        rise = min(1.8, (1 + speed**2 / (2 * gas.cp * temperature)) ** (gas.k / (gas.k - 1)))
        mixed = GasStream(gas, self.point.back_pressure * rise, temperature)
        sketch = Sketch(
            _isentropic(gas, motive, motive_flow, laval=geometry.throat_diameter is not None),
            _isentropic(gas, suction, suction_flow),
            _isentropic(gas, mixed, total),
        )
        return spread(sketch, grid, geometry)

    def _flows(self, geometry: PumpGeometry) -> tuple[float, float]:
        return 2.95, 6.0

    def derive(self, fields: Fields) -> Fields:
        gas, temperature = self.gas, fields["T"]
        total_temperature = temperature + fields["speed"] ** 2 / (2 * gas.cp)
        return fields | {
            "rho": fields["p"] / (gas.gas_constant * temperature),
            "viscosity": np.full_like(temperature, gas.viscosity),
            "mach": fields["speed"] / np.sqrt(gas.k * gas.gas_constant * temperature),
            "total_temperature": total_temperature,
            "total_pressure": fields["p"] * (total_temperature / temperature) ** (gas.k / (gas.k - 1)),
        }

    def _mixed_temperature(self, ejection: float) -> float:
        return (self.point.motive.temperature + ejection * self.point.suction.temperature) / (1 + ejection)

    def uniform_stream(self, pressure: float, mass_flux: float, ejection: float) -> tuple[float, float]:
        gas, total = self.gas, self._mixed_temperature(ejection)
        per_kelvin = mass_flux * gas.gas_constant / pressure  # speed over temperature
        temperature = 2 * total / (1 + (1 + 2 * per_kelvin**2 * total / gas.cp) ** 0.5)
        return per_kelvin * temperature, pressure * (total / temperature) ** (gas.k / (gas.k - 1))

    def judge(self, fields: Fields, flows: Throughput, geometry: PumpGeometry) -> Findings:
        motive, suction, k = self.point.motive, self.point.suction, self.gas.k
        ejection, delivered = flows.suction / flows.motive, flows.outlet["total_pressure"]
        # Reversed, the suction inlet carries mixed gas away and brings none of its own.
        imbalance = abs(flows.outlet["total_temperature"] / self._mixed_temperature(max(ejection, 0.0)) - 1)
        gained = ejection * suction.temperature * ((delivered / suction.pressure) ** (1 - 1 / k) - 1)
        spent = motive.temperature * (1 - (delivered / motive.pressure) ** (1 - 1 / k))
        choked = _isentropic_choked_flux(self.gas, motive) * geometry.throat_area
        faults, warnings = [], []
        if imbalance > ENERGY_IMBALANCE and ejection > 0:
            faults.append(f"the energy balance is off by {imbalance:.2%}")
        for name, what, (low, high) in (
            ("p", "pressure", self.pressure_limits),
            ("T", "temperature", self.temperature_limits),
        ):
            if fields[name].min() <= low * 1.0001 or fields[name].max() >= high * 0.9999:
                faults.append(f"the {what} stands at the limit that guards the start-up")
        if flows.motive > 1.003 * choked:
            faults.append(f"the nozzle passes {flows.motive / choked - 1:.1%} more than its choked flow")
        if gained > spent > 0:
            faults.append("the suction stream gains more work than the motive stream spends")
        results = {
            "efficiency": gained / spent if spent > 0 else None,
            "regime": _regime(fields, flows.motive / choked),
            "compression_ratio": delivered / suction.pressure,
            "total_pressure_rise": delivered - suction.pressure,
            "outlet_total_temperature": flows.outlet["total_temperature"],
            "energy_imbalance": imbalance,
            "max_mach": float(fields["mach"].max()),
        }
        return Findings(results, faults, warnings)


def _regime(fields: Fields, share_of_choked: float) -> str:
    return "choked_nozzle" if share_of_choked > 0.95 and fields["mach"].max() > 1 else "subsonic"


def _isentropic_choked_flux(gas: Gas, total: GasStream) -> float:
    k = gas.k
    return float(
        total.pressure
        * np.sqrt(k / (gas.gas_constant * total.temperature))
        * (2 / (k + 1)) ** ((k + 1) / (2 * k - 2))
    )


def _isentropic(gas: Gas, total: GasStream, mass_flow: float, *, laval: bool = False) -> Passage:
    k = gas.k

    def state(mach: Array) -> tuple[Array, Array, Array]:
        ratio = 1 / (1 + (k - 1) / 2 * mach**2)
        temperature = total.temperature * ratio
        return (
            total.pressure * ratio ** (k / (k - 1)),
            temperature,
            mach * np.sqrt(k * gas.gas_constant * temperature),
        )

    def flux(mach: Array) -> Array:
        pressure, temperature, speed = state(mach)
        return pressure / (gas.gas_constant * temperature) * speed

    def passage(areas: Array) -> tuple[Array, Array, Array]:
        slow, fast = np.linspace(0, 1, 400), np.linspace(6, 1, 400)
        mach = np.interp(mass_flow / areas, flux(slow), slow)
        if laval and mach.max() > 0.8:
            behind = np.arange(len(areas)) > areas.argmin()
            mach[behind] = np.interp(mass_flow / areas[behind], flux(fast), fast)
        return state(mach)

    return passage
