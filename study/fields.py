"""What schemas are made of: the section, and the types of dimensional values."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator

from jetproof.solvers1d.errors import ModelError
from jetproof.study.errors import suggest
from jetproof.study.numbers import split_number
from jetproof.study.sources import Sources
from jetproof.study.units import to_si

Sign = Literal["positive", "not negative", "any"]

# Far beyond any real value in SI, and far from where floating point overflows.
LARGEST, SMALLEST = 1e15, 1e-18


class Section(BaseModel):
    """A block of a study file. A check across keys raises ModelError with the dotted key to mend."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        for key in data:
            if key not in cls.model_fields:
                raise ModelError(f"is not a known key; {suggest(key, cls.valid_keys())}", key=key)
        # A key with nothing after its colon counts as left out.
        return {key: value for key, value in data.items() if value is not None}

    @classmethod
    def valid_keys(cls) -> list[str]:
        return list(cls.model_fields)


class StudyModel(Section):
    """One point of a study. Each kind adds its sections; the reader handles `format`, `kind` and campaigns."""

    name: str | None = None

    @classmethod
    def valid_keys(cls) -> list[str]:
        return [*cls.model_fields, "format", "kind", "points", "sweep", "latin_hypercube"]


def sources_of(info: ValidationInfo) -> Sources:
    """For a validator that reads a table which the study names."""
    assert isinstance(info.context, Sources)
    return info.context


def _checked(value: float, sign: Sign, written: object, zero: str = "zero") -> float:
    if sign == "positive" and value <= 0:
        raise ValueError(f"'{written}' must be above {zero}")
    if sign == "not negative" and value < 0:
        raise ValueError(f"'{written}' must not be below {zero}")
    if abs(value) > LARGEST or 0 < abs(value) < SMALLEST:
        raise ValueError(f"'{written}' is beyond any physical size; check its exponent and unit")
    return value


def quantity(unit: str, example: str, sign: Sign = "positive", *, level: bool = False) -> BeforeValidator:
    """Annotates a float that is written with any fitting unit and held in `unit`."""

    def read(value: object) -> float:
        number, _ = to_si(value, (unit,), example, level=level)
        return _checked(number, sign, value, "absolute zero" if level else "zero")

    return BeforeValidator(read)


def read_number(value: object, sign: Sign = "any", most: float | None = None) -> float:
    if not isinstance(value, str | int | float):
        raise ValueError("needs one plain number")
    result, unit = split_number(str(value))
    if unit not in ("", "%"):
        raise ValueError(f"'{value}' takes no unit; write the number alone, or in %")
    result = _checked(result / 100 if unit else result, sign, value)
    if most is not None and result > most:
        raise ValueError(f"'{value}' must be at most {most:g} ({most * 100:g} %)")
    return result


def number(sign: Sign = "any", *, most: float | None = None) -> BeforeValidator:
    """Annotates a float without a unit, or in per cent."""
    return BeforeValidator(lambda value: read_number(value, sign, most))


@dataclass(frozen=True)
class Flow:
    """A flow as it was given: by mass, by amount (Nm3/h and the like) or by volume."""

    value: float
    unit: str

    def mass(self, *, molar_mass: float = 0.0, density: float = 0.0) -> float:
        return self.value * {"kg/s": 1.0, "mol/s": molar_mass, "m**3/s": density}[self.unit]


def flow(units: tuple[str, ...], example: str, sign: Sign = "positive") -> BeforeValidator:
    def read(value: object) -> Flow:
        result, unit = to_si(value, units, example)
        return Flow(_checked(result, sign, value), unit)

    return BeforeValidator(read)


Pressure = Annotated[float, quantity("Pa", "54 bar or 3.5 barg", level=True)]
PressureDifference = Annotated[float, quantity("Pa", "0.2 bar", "not negative")]
Temperature = Annotated[float, quantity("K", "15 degC", level=True)]
Length = Annotated[float, quantity("m", "20 mm")]
LengthOrZero = Annotated[float, quantity("m", "20 mm", "not negative")]
Viscosity = Annotated[float, quantity("Pa*s", "1.15e-5 Pa*s")]
Density = Annotated[float, quantity("kg/m**3", "998 kg/m3")]
Duration = Annotated[float, quantity("s", "10 s")]
Power = Annotated[float, quantity("W", "11 kW", "not negative")]
GasFlowRate = Annotated[Flow, flow(("kg/s", "mol/s"), "8 kg/s or 40000 Nm3/h")]
LiquidFlowRate = Annotated[Flow, flow(("kg/s", "m**3/s"), "30 t/h or 30 m3/h")]
PositiveNumber = Annotated[float, number("positive")]
Fraction = Annotated[float, number("not negative", most=1.0)]
