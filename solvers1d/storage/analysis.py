"""All that is worked out for one storage."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from jetproof.solvers1d.liquid.types import Array
from jetproof.solvers1d.storage.economics import Economics
from jetproof.solvers1d.storage.operation import Operation, PumpCurve
from jetproof.solvers1d.storage.season import DAY, Season, Storage


@dataclass(frozen=True)
class Case:
    """The storage without a pump, or with one by one model. `operation` is at the governing pressure."""

    pump: PumpCurve | None
    operation: Operation
    gain: float
    season: Season
    peak_days: int
    money: Mapping[str, float | None]


def governing_pressure(season: Season) -> float:
    """The reservoir's on the day when the demand is furthest above, or least below, what the wells give."""
    return float(season.reservoir_pressure[np.argmax(season.demand - season.deliverable)])


def compare(
    storage: Storage,
    pumps: Mapping[str, PumpCurve],
    demand: Array,
    economics: Economics,
    pressure: float | None,
) -> tuple[float, dict[str, Case]]:
    """The governing reservoir pressure, and the cases "without_pump" and one for each pump."""
    unaided, peak = storage.season(demand, None), float(demand.max())
    pressure = pressure or governing_pressure(unaided)
    free = storage.operation(pressure, None)
    cases = {"without_pump": Case(None, free, 0.0, unaided, storage.peak_days(peak, None), {})}
    for name, pump in pumps.items():
        operation, season = pump.operation(storage.field, pressure, exact=True), storage.season(demand, pump)
        gain = 0.0 if operation.bypassed else operation.well_flow - free.well_flow
        money = economics.appraise(gain, float(season.motive_flow.sum()) * DAY)
        cases[name] = Case(pump, operation, gain, season, storage.peak_days(peak, pump), money)
    return pressure, cases
