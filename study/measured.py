"""Measured values that stand beside a point."""

from jetproof.study.fields import read_number
from jetproof.study.units import si_unit_of, to_si


def measured_value(key: str, text: object, shown_in: str) -> float:
    """In SI. `shown_in` is the unit in which reports show that result; it tells what kind of value it is."""
    if shown_in in ("", "%"):
        return read_number(text)
    is_difference = key.endswith(("_rise", "_drop"))
    return to_si(text, (si_unit_of(shown_in),), f"1.5 {shown_in}", level=not is_difference)[0]
