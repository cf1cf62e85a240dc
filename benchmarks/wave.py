"""The speed of the pressure-wave compressor's transient solver."""

import time

from jetproof.solvers1d.wave.theory import Machine
from jetproof.solvers1d.wave.transient import Settings, simulate


def measure() -> list[tuple[str, str, str]]:
    settings = Settings(
        100, 1000, friction_factor=0.03, valve_loss=2, opening_time=5e-4, stop_when_settled=False
    )
    rows = []
    for scheme in ("I", "II"):
        machine = Machine(scheme, 14.47, 5.07e-4, 1450, 998, 4.41e5, 5.75e5, 2.31e5, leakage=1.8e-8)
        start = time.process_time()
        simulate(machine, settings)
        what = f"Wave compressor, scheme {scheme}: 1,000 cycles on 100 reaches"
        rows.append((what, f"{time.process_time() - start:.1f} s of CPU", "under 10 s"))
    return rows
