"""All that a jet pump's report shows about its design point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from jetproof.geometry.grid import Array, Grid
from jetproof.postprocess.page import Metric
from jetproof.postprocess.summary import Entry, Summary
from jetproof.solvers1d.pump import PumpGeometry

Result = dict[str, Any]
MODELS_1D = ("ideal", "losses")


def pressure_metric(key: str, label: str, level: float) -> Metric:
    """In bar, or in kPa for a pump that works near the atmosphere's pressure or below it."""
    return Metric(key, label, "bar", 1e-5, 5) if level >= 3e5 else Metric(key, label, "kPa", 1e-3, 5)


@dataclass(frozen=True)
class PumpView:
    """The functions solve the 1-D models at the design point's inlets, and are called only when needed.

    `flow_metric` shows a suction flow as the duty was written. `at_ejection` takes a model's name and an
    ejection coefficient; `wall_pressure` and `total_pressures` take the coefficient alone.
    """

    summary: Summary
    geometry: PumpGeometry
    metrics: Sequence[Metric]
    flow_metric: Metric
    at_ejection: Callable[[str, float], Result]
    characteristic: Callable[[str], list[Result]]
    wall_pressure: Callable[[float], tuple[Array, Array] | None]
    total_pressures: Callable[[float], Mapping[str, float] | None]
    root: Path | None

    @property
    def design(self) -> Entry:
        return dict(self.summary["points"][0])

    @property
    def cfd(self) -> Result:
        return dict(self.design.get("cfd", {}))

    @property
    def converged(self) -> bool:
        return self.cfd.get("status") == "converged"

    @property
    def by_flows(self) -> bool:
        """Whether the study gives the flows and asks for the pressures."""
        return self.design.get("given") == "flows"

    @property
    def pressure(self) -> Metric:
        return pressure_metric("back_pressure", "Back pressure", self.design["back_pressure"])

    @property
    def case(self) -> Path | None:
        """The finest run's folder, if it left fields to draw."""
        case = self.root / self.cfd["case"] if self.root and "case" in self.cfd else None
        return case if case and (case / "fields.npz").exists() else None

    @cached_property
    def grid(self) -> Grid:
        assert self.case
        return Grid.load(self.case / "grid.npz")

    @cached_property
    def fields(self) -> dict[str, Array]:
        assert self.case
        with np.load(self.case / "fields.npz") as stored:
            return dict(stored)

    @property
    def caveat(self) -> str:
        """For the caption of anything drawn from the CFD fields."""
        return "" if self.converged else f" CFD status: {self.cfd['status'].replace('_', ' ').upper()}."
