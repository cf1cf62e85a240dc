"""Numbers as engineers type them."""

import math
import re

_LEADING = re.compile(
    r"([+-]?(?:\d|[.,]\d)(?:[\d.,]|[ '’_](?=\d{3}(?!\d)))*)([eE][+-]?\d+)?\s*(.*)", re.DOTALL
)
_SPELLING = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "})


def split_number(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The leading number and what follows it. `decimal` is the decimal mark, where a table shows it.

    >>> split_number("53,35 mm")
    (53.35, 'mm')
    """
    match = _LEADING.fullmatch(text.translate(_SPELLING).strip())
    if match is None:
        raise ValueError(f"'{text}' does not start with a finite number; write one, such as 12.5")
    digits, exponent, rest = match.groups()
    value = float(_plain(re.sub(r"[ '’_]", "", digits), text, decimal) + (exponent or ""))
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is too large to be a number; check its exponent")
    return value, rest.strip()


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a cell proves, or None if it proves none."""
    match = _LEADING.fullmatch(text.translate(_SPELLING).strip())
    digits = match[1] if match else ""
    marks = re.findall(r"[.,]", digits)
    if not marks or marks.count(marks[-1]) > 1 or (len(marks) == 1 and _grouped(digits, marks[0])):
        return None
    return marks[-1]


def _grouped(digits: str, mark: str) -> bool:
    return re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+", digits) is not None


def _plain(digits: str, text: str, decimal: str | None) -> str:
    marks = re.findall(r"[.,]", digits)
    if not marks:
        return digits
    last = marks[-1]
    if len(marks) == 1:
        if _grouped(digits, last) and (decimal or ".") != last:
            whole, fraction = digits.replace(last, ""), f"{float(digits.replace(',', '.')):g}"
            raise ValueError(
                f"'{text}' is ambiguous: the {'comma' if last == ',' else 'point'} could separate thousands "
                f"({whole}) or be a decimal mark ({fraction}); write {whole} or {fraction}"
            )
        return digits.replace(",", ".")
    if _grouped(digits, last):
        return digits.replace(last, "")
    whole, _, fraction = digits.rpartition(last)
    if marks[0] != last and _grouped(whole, marks[0]):
        return f"{whole.replace(marks[0], '')}.{fraction}"
    raise ValueError(f"'{text}' is not a number; write it with one decimal mark and no other")
