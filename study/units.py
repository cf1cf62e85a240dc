"""Text with a unit to SI, through pint."""

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from jetproof.study.numbers import split_number

if TYPE_CHECKING:
    import pint

ATMOSPHERE = 101325.0

# A volume of gas at reference conditions is an amount of substance, so it cannot pass for a real volume.
_DEFINITIONS = (
    "normal_m3 = 101325 / (8.314462618 * 273.15) * mole",
    "standard_m3 = 101325 / (8.314462618 * 288.15) * mole",
    "standard_ft3 = 101325 * 0.028316846592 / (8.314462618 * 288.7055556) * mole",
    "euro = [currency]",
)
_SPELLINGS = (
    (r"[·⋅×]", "*"),
    ("³", "3"),
    ("²", "2"),
    (r"[º˚]", "°"),
    (r"℃|°\s*[Cc]\b|(?i:\bdeg\s*C\b)", "degC"),
    (r"℉|°\s*[Ff]\b|(?i:\bdeg\s*F\b)", "degF"),
    (r'["″”]', "inch"),
    (r"\bNm\^?3\b|\bm\^?3\s*\(?[nN]\b\)?", "normal_m3"),
    (r"\b[Ss]m\^?3\b", "standard_m3"),
    (r"(?i)\bMMSCFD\b", "megastandard_ft3/day"),
    (r"(?i)\bMSCFD\b", "kilostandard_ft3/day"),
    (r"(?i)\bSCFM\b", "standard_ft3/minute"),
    (r"(?i)\bSCFH\b", "standard_ft3/hour"),
    (r"(?i)\bSCF\b", "standard_ft3"),
    (r"(?i)\b(?:US ?)?gpm\b", "gallon/minute"),
    (r"(?i)\bbar\b", "bar"),
    (r"(?i)\bpsi\b", "psi"),
    (r"(?i)\bkpa\b", "kPa"),
    (r"\bMpa\b|\bMPA\b", "MPa"),
    (r"\bPS\b", "metric_horsepower"),
    (r"€|\bEUR\b", "euro"),
    (r"/\s*kg[ *]?K$", "/(kg*K)"),
    (r"\bPa[.]?s\b", "Pa*s"),
    (r"\bmPa[.]?s\b", "mPa*s"),
    (r"\b(mm|cm|dm|m|ft|in|s)([2-6])\b", r"\1**\2"),
)
_SI_UNITS = ("Pa", "K", "m", "kg/s", "mol/s", "m**3/s", "s", "m**3", "mol", "W", "m/s", "Hz", "Pa*s")
_REFERENCE = re.compile(r"(?i)(m?bar|psi|[kMh]?Pa|at|kgf/cm2)[ _]?\(?(g|gauge|ü|a|abs|absolute)\)?")
# Powers are one digit and never stacked, so that no unit can set pint computing for ever.
_SAFE_UNIT = re.compile(
    r"(?:1(?=\s*/))?(?:normal_m3|standard_m3|standard_ft3|H2O|[^\W\d]|[ /()%°]|\*(?!\*)|(?:\*\*|\^)-?\d(?![\d^]|\*\*))+"
)


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


@lru_cache(maxsize=1024)
def _conversion(unit: str, target: str, level: bool) -> tuple[float, float] | None:
    """Scale and offset from `unit` to `target`, or None if they measure different things."""
    import pint

    spelled, gauge = unit, False
    if reference := _REFERENCE.fullmatch(unit):
        spelled, gauge = reference[1], reference[2].lower() in ("g", "gauge", "ü")
        if gauge and not level:
            raise ValueError(f"a difference is not a gauge pressure; write {spelled} in place of {unit}")
    if target == "K":
        spelled = {"C": "degC", "F": "degF"}.get(spelled, spelled)
    if target == "Pa" and spelled == "mPa":
        raise ValueError("mPa is a thousandth of a pascal; write MPa, or the value in Pa")
    for pattern, replacement in _SPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    try:
        if len(spelled) > 80 or not _SAFE_UNIT.fullmatch(spelled):
            raise ValueError(spelled)
        parsed = _registry().parse_units(spelled)
    except Exception:  # pint's parser lets errors of many types through.
        raise ValueError(f"'{unit}' is not a unit that is known") from None
    try:
        zero, one = (float(_registry().Quantity(x, parsed).to(target).magnitude) for x in (0.0, 1.0))
    except pint.DimensionalityError:
        return None
    return round(one - zero, 12) if zero else one, (zero + gauge * ATMOSPHERE if level else 0.0)


def to_si(value: object, targets: tuple[str, ...], example: str, *, level: bool = True) -> tuple[float, str]:
    """The value in the first of `targets` that fits its unit, and that target.

    A `level` (a pressure or a temperature) takes the offset of barg or °C; a difference does not.
    """
    if not isinstance(value, str | int | float):
        raise ValueError(f"needs one value with its unit, such as {example}")
    number, unit = split_number(str(value))
    if not unit:
        raise ValueError(f"'{value}' has no unit; add one, as in {example}")
    for target in targets:
        try:
            conversion = _conversion(unit, target, level)
        except ValueError as error:
            raise ValueError(f"{error}; a valid value is {example}") from None
        if conversion is not None:
            # Twelve digits, so that 5.4e6 Pa and 54 bar are the same input and share their CFD runs.
            return float(f"{number * conversion[0] + conversion[1]:.12g}"), target
    raise ValueError(f"'{unit}' is the wrong kind of unit here; a valid value is {example}")


def si_unit_of(unit: str) -> str:
    """The SI unit that measures the same thing."""
    for target in _SI_UNITS:
        if _conversion(unit, target, True):
            return target
    raise ValueError(f"values in {unit} cannot be converted; write them all in that unit")


def in_unit_of(text: str, model: str) -> float:
    """The number that `text` has in the unit that `model` is written in."""
    (number, unit), wanted = split_number(text), split_number(model)[1]
    if unit == wanted:
        return number
    if not wanted:
        raise ValueError(f"'{model}' has no unit, but '{text}' has; write both in one")
    target = si_unit_of(wanted)
    scale, offset = _conversion(wanted, target, True) or (1.0, 0.0)
    return (to_si(text, (target,), model)[0] - offset) / scale
