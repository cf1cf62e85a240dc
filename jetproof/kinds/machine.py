"""What sets one kind of jet pump apart from another. All else is in `PumpKind`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from jetproof.geometry.grid import Array
from jetproof.postprocess.page import Chapter, Metric
from jetproof.postprocess.pump.view import PumpView, Result
from jetproof.solvers1d.calibration import Prior
from jetproof.solvers1d.pump import PumpGeometry
from jetproof.study.pump import PumpModel

if TYPE_CHECKING:
    from jetproof.cases.physics import Physics

P = TypeVar("P", bound=PumpModel)


class NoCfd(Exception):
    """A point that CFD cannot take, or need not. The message is the reason in its result."""


class Machine(ABC, Generic[P]):
    """`model` is "ideal" or "losses". A result has a `status`, and either a `reason` or the result keys.

    Beyond the keys of the summary's format, a solved result has `outlet_pressure` (static) and
    `total_pressure_rise`. Any result may have `warnings`.
    """

    schema: type[P]
    # The keys of the study's `losses` section that a calibration fits.
    priors: ClassVar[Mapping[str, Prior]]

    @abstractmethod
    def metrics(self, study: P) -> Sequence[Metric]:
        """The rows of the comparison, the ejection coefficient first."""

    @abstractmethod
    def flow_metric(self, study: P) -> Metric:
        """The suction flow, in the kind of unit that the duty was written in."""

    @abstractmethod
    def size(self, study: P) -> PumpGeometry:
        """The pump for the duty, with the dimensions that the study fixes."""

    @abstractmethod
    def conditions(self, study: P, geometry: PumpGeometry) -> dict[str, Any]:
        """The point's `motive_pressure`, `suction_pressure`, `back_pressure`, `duty` and `warnings`."""

    @abstractmethod
    def rate(self, study: P, geometry: PumpGeometry, model: str) -> Result: ...

    @abstractmethod
    def at_ejection(self, study: P, geometry: PumpGeometry, model: str, ejection: float) -> Result: ...

    @abstractmethod
    def characteristic(self, study: P, geometry: PumpGeometry, model: str) -> list[Result]:
        """From shut-off to the greatest flow."""

    @abstractmethod
    def wall_pressure(
        self, study: P, geometry: PumpGeometry, ejection: float
    ) -> tuple[Array, Array] | None: ...

    @abstractmethod
    def total_pressures(
        self, study: P, geometry: PumpGeometry, ejection: float
    ) -> Mapping[str, float] | None:
        """The steps of the losses model's loss budget."""

    @abstractmethod
    def physics(self, study: P, geometry: PumpGeometry) -> "Physics":
        """Raises NoCfd."""

    def completed(self, study: P, result: Result) -> Result:
        """With the keys that follow from the others, for any model."""
        return result

    def cfd_doubts(self, entry: dict[str, Any]) -> list[str]:
        """What the CFD of this point leaves out. Each is a warning, and rules out a pass."""
        return []

    def pass_warnings(self, study: P, geometry: PumpGeometry, spare_flow: float) -> list[str]:
        """For a pump that passes CFD, with this much suction flow beyond its duty."""
        return []

    def chapters(self, study: P, view: PumpView) -> list[Chapter]:
        """This kind's own part of the report."""
        return []
