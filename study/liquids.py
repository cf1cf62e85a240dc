"""A liquid in a study: a name, or its constants."""

from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from jetproof.solvers1d.errors import ModelError
from jetproof.solvers1d.liquid.fluids import liquid_named
from jetproof.solvers1d.liquid.types import Liquid
from jetproof.study.fields import Density, Section, Viscosity, quantity

_named = lru_cache(maxsize=65536)(liquid_named)


class LiquidSection(Section):
    name: str | None = None
    density: Density | None = None
    viscosity: Viscosity | None = None
    vapour_pressure: Annotated[float, quantity("Pa", "2.34 kPa", "not negative", level=True)] | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.name and self.density is self.viscosity is self.vapour_pressure is None:
            return self
        for key in ("density", "viscosity"):
            if getattr(self, key) is None:
                raise ModelError(
                    "is missing; a liquid needs density, viscosity and vapour_pressure, or a name such as Water",
                    key=key,
                )
        if not 50 <= (self.density or 0) <= 20_000:
            raise ModelError("fits no liquid (water has 998 kg/m3); check its unit", key="density")
        return self

    @property
    def lacks_vapour_pressure(self) -> bool:
        return self.density is not None and self.vapour_pressure is None

    def at(self, pressure: float, temperature: float | None, section: str) -> Liquid:
        """`section` is where the study has the pressure and the temperature, for the errors."""
        if self.density and self.viscosity:
            return Liquid(self.density, self.viscosity, self.vapour_pressure or 0.0)
        if temperature is None:
            raise ModelError(
                "is missing; a liquid that is given by name needs it", key=f"{section}.temperature"
            )
        try:
            return _named(self.name, pressure, temperature)
        except ModelError as error:
            raise ModelError(str(error), key=f"{section}.{error.key}") from None


def _by_name(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


LiquidFluid = Annotated[LiquidSection, BeforeValidator(_by_name)]
