"""A liquid jet pump's characteristic of 1,000 points, against the same points from `fluids`."""

import timeit

from fluids import liquid_jet_pump

from jetproof.solvers1d.liquid.rating import characteristic
from jetproof.solvers1d.liquid.types import Characteristic, Liquid, LiquidStream
from jetproof.solvers1d.pump import complete_geometry


def measure() -> list[tuple[str, str, str]]:
    # A curve that ends before the cavitation limit takes a second pass.
    return [_compare(4e5, "the cavitation limit"), _compare(1.5e5, "zero rise")]


def _compare(motive_pressure: float, end: str) -> tuple[str, str, str]:
    water = Liquid(998.0, 1e-3, 2340.0)
    motive, suction = LiquidStream(water, motive_pressure), LiquidStream(water, 1e5)
    geometry = complete_geometry(nozzle_diameter=0.02, mixer_diameter=0.04)

    def ours() -> Characteristic:
        curve = characteristic(geometry, motive, suction, "losses", count=1000)
        assert curve is not None
        return curve

    flows = ours().suction_volume_flow.clip(min=1e-6).tolist()
    pump = {"d_nozzle": 0.02, "d_mixing": 0.04, "d_diffuser": 0.08, "nozzle_retracted": False}

    def theirs() -> None:
        for flow in flows:
            liquid_jet_pump(998.0, 998.0, Kp=0.03, Qs=flow, P1=motive.pressure, P2=suction.pressure, **pump)

    fast, slow = (min(timeit.repeat(run, number=1, repeat=count)) for run, count in ((ours, 50), (theirs, 5)))
    measured = f"{slow / fast:.0f} times faster ({fast * 1e3:.2f} ms against {slow * 1e3:.0f} ms)"
    return f"Liquid characteristic of 1,000 points to {end}, against `fluids`", measured, "50 times faster"


if __name__ == "__main__":
    print(*measure(), sep="\n")
